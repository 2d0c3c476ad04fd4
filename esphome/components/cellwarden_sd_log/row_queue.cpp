#include "row_queue.h"

#include <bit>

namespace cw::sd_log {

bool RowQueue::push(Day day, std::string_view row) {
  uint32_t position = written_;
  if (row.size() > kMaxRowBytes || sizeof(Header) + row.size() > kBytes - (position - read_)) return false;
  const Header header{day, static_cast<uint32_t>(row.size())};
  for (const char byte : std::bit_cast<std::array<char, sizeof(Header)>>(header)) bytes_[position++ % kBytes] = byte;
  for (const char byte : row) bytes_[position++ % kBytes] = byte;
  written_ = position;
  return true;
}

RowQueue::Entry RowQueue::peek(uint32_t position, std::span<char, kMaxRowBytes> buffer) const {
  std::array<char, sizeof(Header)> raw{};
  for (char &byte : raw) byte = bytes_[position++ % kBytes];
  const auto header = std::bit_cast<Header>(raw);
  for (char &byte : buffer.first(header.size)) byte = bytes_[position++ % kBytes];
  return {header.day, {buffer.data(), header.size}, position};
}

}  // namespace cw::sd_log
