// The BQ769x2's I²C protocol: direct commands, and subcommands and data memory through its transfer buffer.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace cw::bq {

/// One transaction with the chip: a write, then a read after a repeated start if `in` is not empty.
class Port {
 public:
  virtual ~Port() = default;
  virtual bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) = 0;
};

struct Reply {
  std::array<uint8_t, 32> data{};
  uint8_t size = 0;
};

enum class Answer : uint8_t { kReady, kBusy, kFailed };

/// Little-endian, of 1 to 4 bytes.
uint32_t unsigned_at(std::span<const uint8_t> bytes, size_t offset, size_t size);
int16_t signed_at(std::span<const uint8_t> bytes, size_t offset);

class Link {
 public:
  static constexpr size_t kLongestRead = 38;

  /// Part numbers with a suffix, such as the BQ7695202, put a CRC on every byte, which covers the 7-bit `address`.
  Link(Port &port, uint8_t address, bool crc) : port_(port), address_(address), crc_(crc) {}

  bool read(uint8_t command, std::span<uint8_t> bytes);
  /// Starts a subcommand, or a read of data memory. The chip needs up to 2 ms before it takes another.
  bool send(uint16_t subcommand);
  /// The same with `size` bytes of data, or a write to data memory.
  bool send(uint16_t subcommand, uint32_t value, uint8_t size);
  /// Fetches what `send` asked for. A reply shorter than `least_size`, or with a wrong checksum, has failed.
  Answer collect(uint16_t subcommand, uint8_t least_size, Reply &reply);

 private:
  bool write(uint8_t command, std::span<const uint8_t> bytes);

  Port &port_;
  uint8_t address_;
  bool crc_;
};

}  // namespace cw::bq
