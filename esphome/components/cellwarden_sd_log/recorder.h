// Makes the log's CSV rows from what the Bms has measured.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "esphome/components/cellwarden_core/bms.h"
#include "row_queue.h"

namespace cw::sd_log {

struct WallClock {
  uint32_t unix_time = 0;  ///< 0 where it is not known.
  int32_t utc_offset_s = 0;
};

/// With its line end. kMaxRowBytes is always enough.
Text &format_header(const Layout &layout, Text &text);
/// Adds "2026-12-21".
Text &format_date(Day day, Text &text);
/// With leading zeros, up to `digits`.
Text &format_count(uint64_t count, int digits, Text &text);

class Recorder {
 public:
  Recorder(RowQueue &queue, uint32_t interval_ms) : queue_(queue), interval_ms_(interval_ms) {}

  /// Counts a step's time and current, and says whether a row is due. NaN is a time without readings.
  bool advance(float current_a, uint32_t dt_ms);
  /// Queues a row for the time since the last one.
  void write_row(const Bms &bms, WallClock clock);

  /// An event makes the next row due at once. `words` holds no comma and no quote.
  void note(std::string_view words);
  void note(const FaultEvent &event);

  uint32_t rows_lost() const { return rows_lost_; }

 private:
  Day add_time(WallClock clock, Text &row) const;

  RowQueue &queue_;
  uint32_t interval_ms_;
  uint64_t uptime_ms_ = 0;
  uint32_t span_ms_ = 0;
  float charge_ams_ = 0.0f;
  std::array<char, 256> event_bytes_{};
  Text events_{event_bytes_};
  uint32_t rows_lost_ = 0, rows_lost_unsaid_ = 0;
};

}  // namespace cw::sd_log
