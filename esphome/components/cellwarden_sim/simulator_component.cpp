#include "simulator_component.h"

#include <algorithm>
#include <cmath>

#include "controls.h"
#include "esphome/components/cellwarden/hub.h"
#include "esphome/core/hal.h"
#include "esphome/core/helpers.h"
#include "esphome/core/log.h"

namespace esphome::cellwarden_sim {
namespace {

constexpr const char *TAG = "cellwarden_sim";
/// Outputs are bits: the bleeders, then these.
constexpr uint32_t kChargeBit = 1U << cw::kMaxCells, kDischargeBit = kChargeBit << 1U, kBalancerBit = kChargeBit << 2U;
/// One pass of the main loop gives the plant this long. A speed that needs more is not reached.
constexpr uint32_t kLoopBudgetMs = 20;
constexpr uint32_t kViewMs = 1000, kSaveMs = 5000;
constexpr uint32_t kDayMs = 24 * 3600 * 1000;

}  // namespace

void Simulator::on_start() {
  cw::sim::PlantSpec spec(hub().bms().layout(), chemistry_, capacity_ah_);
  cw::sim::Site site;
  spec.bus.charger.obeys_voltage = spec.bus.charger.obeys_current = spec.bus.load_obeys = false;
  describe_(spec, site);
  site.ambient_c = spec.ambient_c;
  site.seed = spec.seed;
  plant_.emplace(spec).site = site;
  hub().run_externally();

  // Another pack starts afresh.
  cw::Fingerprint pack;
  for (const uint32_t word : {fnv1_hash(TAG), uint32_t{spec.layout.series}, static_cast<uint32_t>(chemistry_)}) {
    pack.add(word);
  }
  preference_ = global_preferences->make_preference<Saved>(pack.value(), true);
  Saved saved{};
  if (!preference_.load(&saved)) return;
  plant_->time_ms = saved.time_ms;
  earlier_sun_wh_ = saved.sun_wh;
  earlier_load_wh_ = saved.load_wh;
  for (int i = 0; i < cw::kMaxCells; i++) {
    plant_->cells[i].soc = saved.soc[i];
    plant_->cells[i].temperature_c = saved.temperature_c[i];
  }
}

void Simulator::save() {
  const cw::sim::Meters &meters = plant_->meters();
  Saved saved{plant_->time_ms, earlier_sun_wh_ + meters.supplied_wh, earlier_load_wh_ + meters.served_wh, {}, {}};
  for (int i = 0; i < cw::kMaxCells; i++) {
    saved.soc[i] = static_cast<float>(plant_->cells[i].soc);
    saved.temperature_c[i] = static_cast<float>(plant_->cells[i].temperature_c);
  }
  preference_.save(&saved);
#ifdef USE_HOST
  global_preferences->sync();  // A real flash waits for `flash_write_interval`.
#endif
}

void Simulator::setup() {
  last_loop_ms_ = millis();
  set_interval(kSaveMs, [this] { save(); });
  set_interval(kViewMs, [this] {
    for (const auto &[what, sensor] : views_) {
      const float scale = std::pow(10.0f, static_cast<float>(sensor->get_accuracy_decimals()));
      const float value = std::round(truth(what) * scale) / scale;
      if (!sensor->has_state() || sensor->state != value) sensor->publish_state(value);
    }
  });
}

void Simulator::dump_config() {
  ESP_LOGCONFIG(TAG, "Simulated battery: %d cells of %s, %.1f Ah, at %.0f times real time", plant_->series(),
                cw::info(chemistry_).key, capacity_ah_, speed_);
}

void Simulator::loop() {
  const uint32_t now_ms = millis();
  owed_ms_ += speed_ * static_cast<float>(now_ms - last_loop_ms_);
  last_loop_ms_ = now_ms;
  for (; owed_ms_ >= cw::kStepMs; owed_ms_ -= cw::kStepMs) {
    step();
    if (millis() - now_ms >= kLoopBudgetMs) owed_ms_ = cw::kStepMs;
  }
  for (const auto &[charge, sensor] : switch_views_) {
    sensor->publish_state(charge ? plant_->charge_closed() : plant_->discharge_closed());
  }
}

void Simulator::step() {
  plant_->step(outputs(), cw::kStepMs);
  for (const auto &[channel, sensor] : sensors_) {
    const cw::Reading reading = plant_->sensors[channel].reading();
    if (reading.age_ms == 0) sensor->publish_state(reading.value);
  }
  hub().step(cw::kStepMs);
  plant_->hear(hub().bms().charging().limits());
}

void Simulator::set_output(uint8_t bit, bool on) {
  if (on) {
    outputs_ |= uint32_t{1} << bit;
  } else {
    outputs_ &= ~(uint32_t{1} << bit);
  }
}

cw::Commands Simulator::outputs() const {
  const uint32_t bits = outputs_;
  return {(bits & kChargeBit) != 0, (bits & kDischargeBit) != 0, bits & (kChargeBit - 1), (bits & kBalancerBit) != 0};
}

float Simulator::truth(Truth what) const {
  switch (what) {
    case Truth::kSunPower:
      return plant_->flow().supplied_w;
    case Truth::kLoadPower:
      return plant_->flow().served_w;
    case Truth::kSunEnergy:
      return static_cast<float>((earlier_sun_wh_ + plant_->meters().supplied_wh) / 1000.0);
    case Truth::kLoadEnergy:
      return static_cast<float>((earlier_load_wh_ + plant_->meters().served_wh) / 1000.0);
    case Truth::kTrueSoc:
      return 100.0f * plant_->soc();
    case Truth::kHour:
      break;
  }
  return std::fmod(plant_->site->start_h + static_cast<float>(plant_->time_ms % kDayMs) / 3.6e6f, 24.0f);
}

cw::Verdict Simulator::set_speed(float speed) {
  if (!(speed >= 1.0f && speed <= max_speed_)) return {"speed", "must be from 1 to", max_speed_};
  speed_ = speed;
  return {};
}

cw::Verdict Simulator::set_hour(float hour) {
  if (!(hour >= 0.0f && hour <= 24.0f)) return {"hour", "must be from 0 to", 24.0f};
  plant_->time_ms += cw::to_ms(3600.0f * std::fmod(hour - truth(Truth::kHour) + 24.0f, 24.0f));
  return {};
}

cw::Verdict Simulator::run_one(std::string_view line) {
  cw::sim::Order order;
  if (const cw::Verdict verdict = cw::sim::parse_order(line, order); !verdict.accepted()) return verdict;
  if (order.key == "speed") return set_speed(order.target.empty() ? order.value : cw::kUnknown);
  if (order.key == "hour") return set_hour(order.target.empty() ? order.value : cw::kUnknown);
  return cw::sim::set_control(*plant_, order.key, order.target, order.value);
}

cw::Verdict Simulator::run(std::string_view line) {
  for (;;) {
    const size_t comma = line.find(',');
    const cw::Verdict verdict = run_one(line.substr(0, comma));
    if (!verdict.accepted() || comma == std::string_view::npos) return verdict;
    line.remove_prefix(comma + 1);
  }
}

std::optional<cw::Verdict> Simulator::command(std::string_view name, std::string_view arguments) {
  if (name != "sim") return std::nullopt;
  const cw::Verdict verdict = run(arguments);
  save();
  return verdict;
}

bool Simulator::report(std::string_view topic, cellwarden::Json &json) {
  if (topic != "sim") return false;
  const cw::sim::Meters &meters = plant_->meters();
  const cw::Commands commands = outputs();
  json.integer("time_s", static_cast<uint32_t>(plant_->time_ms / 1000)).number("hour", truth(Truth::kHour));
  json.number("speed", speed_).number("soc", truth(Truth::kTrueSoc)).number("current", plant_->current_a());
  json.number("energy_in_wh", static_cast<float>(meters.energy_in_wh));
  json.number("energy_out_wh", static_cast<float>(meters.energy_out_wh));
  json.boolean("charge_switch", plant_->charge_closed()).boolean("discharge_switch", plant_->discharge_closed());
  json.integer("bleeders", commands.bleed).boolean("active_balancer", commands.active_balancer).list("cells");
  for (int i = 0; i < plant_->series(); i++) json.number("", plant_->cells[i].voltage_v);
  json.end();
  return true;
}

}  // namespace esphome::cellwarden_sim
