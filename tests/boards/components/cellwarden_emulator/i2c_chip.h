// What every emulated I²C chip has in common.
#pragma once

#include <cstdint>
#include <span>

namespace cw::emulator {

class I2cChip {
 public:
  virtual ~I2cChip() = default;
  /// A write, then a read. False is a missing acknowledgement.
  virtual bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) = 0;
  /// As at power-on.
  virtual void reset() = 0;
};

}  // namespace cw::emulator
