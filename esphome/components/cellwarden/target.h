// All that differs between an ESP32 and `host`. See target_esp32.cpp and target_host.cpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace esphome::cellwarden::target {

enum class Urgency : uint8_t {
  kAboveLoop,  ///< It runs even while the main loop spins.
  kLikeLoop,
};

/// Calls `work(argument)` every `period_ms`, for ever, outside the main loop. False where there is no memory for that.
bool start_task(const char *name, Urgency urgency, uint32_t period_ms, void (*work)(void *), void *argument);

/// A slot is always read and written whole. A cut during a write leaves its old or its new bytes.
bool read_slot(size_t slot, std::span<uint8_t> bytes);
bool write_slot(size_t slot, std::span<const uint8_t> bytes);

/// Runs once, before the API starts.
void prepare();

}  // namespace esphome::cellwarden::target
