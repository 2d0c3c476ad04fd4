#include "gauge.h"

#include "arithmetic.h"

namespace cw {

void Gauge::configure(const Settings &settings, const Layout & /*layout*/, const CellProfile *fitted) {
  const Chemistry chemistry = settings.chemistry();
  const CellProfile *profile =
      fitted != nullptr && fitted->chemistry == chemistry ? fitted : &built_in_profile(chemistry);
  if (profile != profile_) {
    started_ = false;
    status_ = {};
  }
  settings_ = &settings;
  profile_ = profile;
  meter_.configure(settings.capacity_ah());
  status_.capacity_ah = settings.capacity_ah();
}

void Gauge::step(const Measurement &pack, uint32_t /*bleeding*/, uint32_t dt_ms) {
  meter_.add(pack.current_a, pack.power_w, dt_ms);
  if (!started_ && is_unknown(pack.mean_cell_v)) return;
  if (!started_) counted_.set(soc_at(*profile_, pack.mean_cell_v));
  started_ = true;
  if (!is_unknown(pack.current_a)) {
    const float c_rate = pack.current_a / settings_->capacity_ah();
    counted_.add(c_rate * charge_worth(*settings_, c_rate) * static_cast<float>(dt_ms) * 0.001f * kHoursPerSecond);
  }
  const bool tail =
      pack.mean_cell_v >= settings_->full_voltage_v() && pack.current_a <= settings_->full_tail_current_a();
  if (tail_.held(tail, dt_ms, to_ms(settings_->full_delay_s()))) {
    status_.sync_count += status_.full ? 0 : 1;
    status_.full = true;
    set_soc(100.0f);
  }
  publish();
}

void Gauge::publish() {
  status_.soc_pct = status_.soc_counting_pct = 100.0f * counted_.value();
  status_.full = status_.full && status_.soc_pct > 98.0f;
}

Verdict Gauge::set_soc(float percent) {
  if (!(percent >= 0.0f && percent <= 100.0f)) return {"soc", "must be from 0 to", 100.0f, "%"};
  counted_.set(percent / 100.0f);
  started_ = true;
  status_.soc_uncertain = false;
  publish();
  return {};
}

void Gauge::save(ByteWriter &out) const {
  out.block([this](ByteWriter &block) { meter_.save(block); });
  out.put(static_cast<uint8_t>(profile_->chemistry));
  out.put(status_.soc_pct);
}

void Gauge::load(ByteReader in) {
  meter_.load(in.block());
  if (in.get<uint8_t>() == static_cast<uint8_t>(profile_->chemistry)) set_soc(in.get<float>(kUnknown));
}

}  // namespace cw
