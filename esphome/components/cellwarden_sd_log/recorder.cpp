#include "recorder.h"

#include <chrono>
#include <cmath>
#include <cstdlib>

namespace cw::sd_log {
namespace {

constexpr uint32_t kDayS = 86400;

/// An empty field would mean "as before" to a reader of logs.
Text &add_field(float value, int decimals, Text &row) {
  return std::fabs(value) < 1e6f ? row.add(",").number(value, decimals) : row.add(",nan");
}

Text &add_probe_names(const Layout &layout, Text &text) {
  static constexpr std::array kNames = {",temperature", ",mosfet_temperature", ",inverter_temperature"};
  std::array<uint8_t, kNames.size()> counts{};
  for (size_t i = 0; i < layout.probe_count; i++) {
    const auto role = static_cast<size_t>(layout.probe_roles[i]);
    text.add(kNames[role]);
    if (++counts[role] > 1) format_count(counts[role], 1, text);
    text.add("_c");
  }
  return text;
}

}  // namespace

Text &format_count(uint64_t count, int digits, Text &text) {
  std::array<char, 20> buffer{};
  size_t start = buffer.size();
  for (; start > 0 && (count > 0 || digits > 0); count /= 10, digits--) {
    buffer[--start] = static_cast<char>('0' + count % 10);
  }
  return text.add({buffer.data() + start, buffer.size() - start});
}

Text &format_date(Day day, Text &text) {
  format_count(day / 10000, 4, text).add("-");
  format_count(day / 100 % 100, 2, text).add("-");
  return format_count(day % 100, 2, text);
}

Text &format_header(const Layout &layout, Text &text) {
  text.add("time_s,timestamp").add(layout.has_current ? ",current_a" : "").add(",voltage_v");
  for (size_t i = 0; layout.has_cell_voltages && i < layout.series; i++)
    format_count(i + 1, 1, text.add(",cell")).add("_v");
  return add_probe_names(layout, text).add(",soc_pct,charge_allowed,discharge_allowed,event\n");
}

bool Recorder::advance(float current_a, uint32_t dt_ms) {
  const bool new_interval = (uptime_ms_ + dt_ms) / interval_ms_ != uptime_ms_ / interval_ms_;
  uptime_ms_ += dt_ms;
  span_ms_ = add_ms(span_ms_, dt_ms);
  charge_ams_ += current_a * static_cast<float>(dt_ms);
  return span_ms_ > 0 && (new_interval || !events_.view().empty());
}

Day Recorder::add_time(WallClock clock, Text &row) const {
  format_count(uptime_ms_ / 1000, 1, row).add(".");
  format_count(uptime_ms_ % 1000, 3, row).add(",");
  if (clock.unix_time == 0) return static_cast<Day>(uptime_ms_ / 1000 / kDayS);
  const auto local_s = static_cast<uint32_t>(int64_t{clock.unix_time} + clock.utc_offset_s);
  const std::chrono::year_month_day date{std::chrono::sys_days{std::chrono::days{local_s / kDayS}}};
  const Day day = static_cast<uint32_t>(int{date.year()}) * 10000 + unsigned{date.month()} * 100 + unsigned{date.day()};
  format_date(day, row).add("T");
  format_count(local_s % kDayS / 3600, 2, row).add(":");
  format_count(local_s % 3600 / 60, 2, row).add(":");
  format_count(local_s % 60, 2, row).add(clock.utc_offset_s < 0 ? "-" : "+");
  const auto offset_min = static_cast<uint32_t>(std::abs(clock.utc_offset_s) / 60);
  format_count(offset_min % 60, 2, format_count(offset_min / 60, 2, row).add(":"));
  return day;
}

void Recorder::write_row(const Bms &bms, WallClock clock) {
  const Layout &layout = bms.layout();
  const Status &status = bms.status();
  std::array<char, kMaxRowBytes> buffer{};
  Text row(buffer);
  const Day day = add_time(clock, row);
  if (layout.has_current) add_field(charge_ams_ / static_cast<float>(span_ms_), 4, row);
  add_field(status.pack.pack_v, 3, row);
  for (size_t i = 0; layout.has_cell_voltages && i < layout.series; i++) add_field(status.pack.cell_v[i], 4, row);
  for (size_t i = 0; i < layout.probe_count; i++) add_field(status.pack.temperature_c[i], 1, row);
  add_field(bms.gauge().status().soc_pct, 2, row);
  row.add(status.charge.allowed ? ",1" : ",0").add(status.discharge.allowed ? ",1," : ",0,");
  if (rows_lost_unsaid_ > 0)
    format_count(rows_lost_unsaid_, 1, row.add("rows_lost ")).add(events_.view().empty() ? "" : "|");
  const bool queued = queue_.push(day, row.add(events_.view()).add("\n").view());
  rows_lost_ += queued ? 0 : 1;
  rows_lost_unsaid_ = queued ? 0 : rows_lost_unsaid_ + 1;
  events_ = Text(event_bytes_);
  span_ms_ = 0;
  charge_ams_ = 0.0f;
}

void Recorder::note(std::string_view words) {
  const std::string_view held = events_.view();
  if (held.ends_with("|more")) return;
  const bool fits = held.size() + words.size() + sizeof("||more") <= event_bytes_.size();
  events_.add(held.empty() ? "" : "|").add(fits ? words : "more");
}

void Recorder::note(const FaultEvent &event) {
  static constexpr std::array kVerbs = {"cleared ", "warning ", "trip "};
  const FaultInfo &fault = info(event.fault);
  std::array<char, 120> buffer{};
  Text text(buffer);
  text.add(kVerbs[static_cast<size_t>(event.severity)]).add(fault.key);
  if (event.severity != Severity::kNone) {
    if (event.source != 0) format_count(event.source, 1, text.add(" ").add(fault.source).add("="));
    if (!std::isnan(event.value)) text.add(" value=").number(event.value);
    if (!std::isnan(event.limit)) text.add(" limit=").number(event.limit);
  }
  note(text.view());
}

}  // namespace cw::sd_log
