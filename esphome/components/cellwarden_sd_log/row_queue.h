// Carries rows from the control loop to the writer's task. Neither ever waits for the other.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace cw::sd_log {

inline constexpr size_t kMaxRowBytes = 768;

/// The file that a row belongs in: a date as yyyymmdd or, without a clock, the days since start-up.
using Day = uint32_t;
constexpr bool is_dated(Day day) { return day >= 19700101; }

/// For one producer and one consumer.
class RowQueue {
 public:
  static constexpr uint32_t kBytes = 8192;

  /// False where there is no room. Older rows are kept, because the writer may be reading them.
  bool push(Day day, std::string_view row);

  struct Entry {
    Day day;
    std::string_view row;
    uint32_t next;
  };
  /// Positions run from `begin` to `end`.
  uint32_t begin() const { return read_; }
  uint32_t end() const { return written_; }
  Entry peek(uint32_t position, std::span<char, kMaxRowBytes> buffer) const;
  /// Frees the rows before `position`, once they are safely on the card.
  void release(uint32_t position) { read_ = position; }

 private:
  struct Header {
    Day day;
    uint32_t size;
  };
  static_assert((kBytes & (kBytes - 1)) == 0, "positions wrap at 2^32");

  std::array<char, kBytes> bytes_{};
  std::atomic<uint32_t> read_{0}, written_{0};
};

}  // namespace cw::sd_log
