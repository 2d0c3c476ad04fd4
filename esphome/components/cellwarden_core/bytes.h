// Bounded little-endian writing and reading, for stored records and packets.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>

namespace cw {

static_assert(std::endian::native == std::endian::little, "records are stored in little-endian order");

template <typename T>
concept Packable = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

class ByteWriter {
 public:
  explicit ByteWriter(std::span<uint8_t> buffer) : buffer_(buffer) {}

  template <Packable T>
  void put(T value) {
    ok_ = ok_ && sizeof(T) <= buffer_.size() - size_;
    if (!ok_) return;
    std::memcpy(buffer_.data() + size_, &value, sizeof(T));
    size_ += sizeof(T);
  }
  /// Writes what `fill` writes behind its length, so that a later version may append fields to it.
  template <typename Fill>
  void block(Fill fill) {
    const size_t start = size_;
    put(uint16_t{0});
    fill(*this);
    if (ok_) ByteWriter(buffer_.subspan(start)).put(static_cast<uint16_t>(size_ - start - sizeof(uint16_t)));
  }

  bool ok() const { return ok_; }  ///< False once something did not fit.
  size_t size() const { return size_; }

 private:
  std::span<uint8_t> buffer_;
  size_t size_ = 0;
  bool ok_ = true;
};

class ByteReader {
 public:
  explicit ByteReader(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  /// The next value, or `fallback` where the bytes have run out.
  template <Packable T>
  T get(T fallback = T{}) {
    ok_ = ok_ && sizeof(T) <= bytes_.size();
    if (!ok_) return fallback;
    T value;
    std::memcpy(&value, bytes_.data(), sizeof(T));
    bytes_ = bytes_.subspan(sizeof(T));
    return value;
  }
  /// The next block of ByteWriter::block; an empty one where there is none.
  ByteReader block() {
    const size_t size = get<uint16_t>();
    ok_ = ok_ && size <= bytes_.size();
    if (!ok_) return ByteReader({});
    const ByteReader inner(bytes_.first(size));
    bytes_ = bytes_.subspan(size);
    return inner;
  }

  bool ok() const { return ok_; }  ///< False once a read went past the end.
  size_t remaining() const { return ok_ ? bytes_.size() : 0; }

 private:
  std::span<const uint8_t> bytes_;
  bool ok_ = true;
};

/// CRC-32 as in zlib. Pass an earlier result as `crc` to continue it.
constexpr uint32_t crc32(std::span<const uint8_t> bytes, uint32_t crc = 0) {
  crc = ~crc;
  for (const uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1U) ^ (0xEDB88320U & (0U - (crc & 1U)));
  }
  return ~crc;
}

/// A cheap hash that tells whether some values have changed. It is no checksum for storage.
class Fingerprint {
 public:
  void add(uint32_t word) { hash_ = std::rotl((hash_ ^ word) * 0x9E3779B1U, 15); }
  void add(float value) { add(std::bit_cast<uint32_t>(value)); }
  uint32_t value() const { return hash_; }

 private:
  uint32_t hash_ = 1;
};

/// The row of a generated table that stored records name by `tag`, or the table's size.
template <typename Table>
size_t find_tag(const Table &table, uint16_t tag) {
  size_t index = 0;
  while (index < table.size() && table[index].tag != tag) index++;
  return index;
}

}  // namespace cw
