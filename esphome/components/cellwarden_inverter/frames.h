// The CAN frames that tell an inverter about its battery. The DBC files in dbc/ describe them.
#pragma once

#include <array>
#include <cstdint>

#include "esphome/components/cellwarden_microgrid/battery.h"

namespace cw {

/// A dialect and its quirks. The first four speak Pylontech's.
enum class InverterProfile : uint8_t { kPylontech, kDeye, kSofar, kSolArk, kSma, kVictron };

inline constexpr uint16_t kLimitsFrame = 0x351, kRequestsFrame = 0x35C, kAnswerFrame = 0x305;

struct CanFrame {
  uint16_t id = 0;
  uint8_t size = 0;
  std::array<uint8_t, 8> data{};
};

struct FrameSet {
  std::array<CanFrame, 7> frames;
  uint8_t count = 0;
};

/// One second's frames. A frame whose main value is not known is left out, and all are while the battery starts.
FrameSet encode_frames(const Battery &battery, InverterProfile profile);

}  // namespace cw
