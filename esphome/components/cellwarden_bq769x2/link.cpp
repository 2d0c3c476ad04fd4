#include "link.h"

#include <algorithm>
#include <initializer_list>
#include <numeric>

namespace cw::bq {
namespace {

constexpr uint8_t kSubcommand = 0x3E, kBuffer = 0x40, kChecksum = 0x60;
/// The length register also counts the subcommand, the checksum and itself.
constexpr uint8_t kOverhead = 4;
constexpr size_t kLongestWrite = 6;

constexpr uint8_t byte_of(uint32_t value, unsigned index) { return static_cast<uint8_t>(value >> (8U * index)); }

/// x⁸ + x² + x + 1, from 0.
uint8_t crc8(std::initializer_list<uint8_t> bytes, uint8_t crc = 0) {
  for (const uint8_t byte : bytes) {
    crc ^= byte;
    for (int i = 0; i < 8; i++) crc = static_cast<uint8_t>(unsigned{crc} << 1U ^ ((crc & 0x80U) != 0 ? 0x07U : 0U));
  }
  return crc;
}

uint8_t checksum(uint16_t subcommand, std::span<const uint8_t> data) {
  const unsigned start = byte_of(subcommand, 0) + byte_of(subcommand, 1);
  return static_cast<uint8_t>(~std::accumulate(data.begin(), data.end(), start));
}

}  // namespace

uint32_t unsigned_at(std::span<const uint8_t> bytes, size_t offset, size_t size) {
  uint32_t value = 0;
  for (size_t i = size; i > 0; i--) value = value << 8U | bytes[offset + i - 1];
  return value;
}

int16_t signed_at(std::span<const uint8_t> bytes, size_t offset) {
  return static_cast<int16_t>(unsigned_at(bytes, offset, 2));
}

bool Link::read(uint8_t command, std::span<uint8_t> bytes) {
  if (!crc_) return port_.transfer({&command, 1}, bytes);
  std::array<uint8_t, 2 * kLongestRead> wire{};
  if (!port_.transfer({&command, 1}, std::span(wire).first(2 * bytes.size()))) return false;
  const auto writing = static_cast<uint8_t>(address_ << 1U);
  const uint8_t header = crc8({writing, command, static_cast<uint8_t>(writing | 1U)});
  for (size_t i = 0; i < bytes.size(); i++) {
    bytes[i] = wire[2 * i];
    if (wire[2 * i + 1] != crc8({bytes[i]}, i == 0 ? header : 0)) return false;
  }
  return true;
}

bool Link::write(uint8_t command, std::span<const uint8_t> bytes) {
  std::array<uint8_t, 1 + 2 * kLongestWrite> wire{command};
  size_t size = 1;
  const uint8_t header = crc8({static_cast<uint8_t>(address_ << 1U), command});
  for (size_t i = 0; i < bytes.size(); i++) {
    wire[size++] = bytes[i];
    if (crc_) wire[size++] = crc8({bytes[i]}, i == 0 ? header : 0);
  }
  return port_.transfer(std::span(wire).first(size), {});
}

bool Link::send(uint16_t subcommand) {
  return write(kSubcommand, std::array{byte_of(subcommand, 0), byte_of(subcommand, 1)});
}

bool Link::send(uint16_t subcommand, uint32_t value, uint8_t size) {
  const std::array<uint8_t, kLongestWrite> bytes{byte_of(subcommand, 0), byte_of(subcommand, 1), byte_of(value, 0),
                                                 byte_of(value, 1),      byte_of(value, 2),      byte_of(value, 3)};
  const auto used = std::span(bytes).first(size_t{2} + size);
  const std::array ending{checksum(subcommand, used.subspan(2)), static_cast<uint8_t>(size + kOverhead)};
  return write(kSubcommand, used) && write(kChecksum, ending);
}

Answer Link::collect(uint16_t subcommand, uint8_t least_size, Reply &reply) {
  std::array<uint8_t, 2> echo{};
  if (!read(kSubcommand, echo)) return Answer::kFailed;
  if (unsigned_at(echo, 0, 2) == 0xFFFF) return Answer::kBusy;
  // Reading the checksum and the length moves the buffer on to the next block, so they come last.
  std::array<uint8_t, 34> block{};
  if (unsigned_at(echo, 0, 2) != subcommand || !read(kBuffer, block)) return Answer::kFailed;
  const int size = block[33] - kOverhead;
  if (size < least_size || size > static_cast<int>(reply.data.size())) return Answer::kFailed;
  reply.size = static_cast<uint8_t>(size);
  std::copy_n(block.begin(), reply.data.size(), reply.data.begin());
  return checksum(subcommand, std::span(block).first(reply.size)) == block[32] ? Answer::kReady : Answer::kFailed;
}

}  // namespace cw::bq
