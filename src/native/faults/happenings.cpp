#include "happenings.h"

#include <algorithm>

namespace campaign {
namespace {

class Writer {
 public:
  Writer(Story &story, const cw::Settings &settings, Draw &draw)
      : story_(story), spec_(story.spec), layout_(story.spec.layout), settings_(settings), draw_(draw) {}

  void start_healthy();
  void start_near_a_limit();
  void add_flows();
  void add_command();
  void add_interruption();
  void add_failure();

 private:
  void choose_time() {
    now_ms_ = draw_.chance(0.05f) ? 0 : draw_.below(kStoryMs - 30000);
    until_ms_ = draw_.chance(0.5f) ? kStoryMs : now_ms_ + cw::to_ms(draw_.spread(0.2f, 120.0f));
  }
  void act(Act what, float value = 0.0f) { story_.events.push_back({now_ms_, what, value, ""}); }
  void order(const std::string &words, float value) {
    story_.events.push_back({now_ms_, Act::kPlant, 0.0f, words + " " + digits(value)});
  }
  /// A failure, which may mend itself.
  void fail(const std::string &words, float value, const char *mended = " 0") {
    order(words, value);
    if (until_ms_ < kStoryMs) story_.events.push_back({until_ms_, Act::kPlant, 0.0f, words + mended});
  }
  std::string any_cell() { return " cell" + std::to_string(1 + draw_.below(layout_.series)); }
  float soc_at(float cell_v) const;
  void fail_sensor();
  void fail_cell();
  void change_temperature();

  Story &story_;
  cw::sim::PlantSpec &spec_;
  const cw::Layout &layout_;
  const cw::Settings &settings_;
  Draw &draw_;
  float charging_share_ = 0.5f;
  uint32_t now_ms_ = 0, until_ms_ = 0;
};

float Writer::soc_at(float cell_v) const {
  cw::sim::Cell cell;
  cell.rest_at(spec_.type, cell_v);
  return std::clamp(static_cast<float>(cell.soc), 0.0f, 1.0f);
}

void Writer::start_healthy() {
  const bool lead_acid = info(story_.chemistry).family == cw::Family::kLeadAcid;
  spec_.soc = draw_.uniform(0.45f, lead_acid ? 0.7f : 0.93f);
  spec_.ambient_c = spec_.type.reference_c + draw_.uniform(-10.0f, 10.0f);
}

void Writer::start_near_a_limit() {
  const int end = draw_.below(5);
  spec_.soc = end < 2   ? soc_at(settings_.cell_overvoltage_v()) - draw_.spread(0.002f, 0.1f)
              : end < 4 ? soc_at(settings_.cell_undervoltage_v()) + draw_.spread(0.002f, 0.1f)
                        : draw_.uniform(0.2f, 0.8f);
  spec_.soc = std::clamp(spec_.soc, 0.0f, 1.0f);
  charging_share_ = end < 2 ? 0.8f : end < 4 ? 0.2f : 0.5f;
  spec_.ambient_c = draw_.chance(0.7f) ? middle_c(settings_)
                                       : draw_.uniform(settings_.discharge_temperature_min_c() - 2.0f,
                                                       settings_.discharge_temperature_max_c() + 2.0f);
  if (draw_.chance(0.5f)) spec_.bus.charger.voltage_v *= draw_.uniform(1.0f, 1.3f);
}

void Writer::add_flows() {
  const float pack_v = static_cast<float>(layout_.series) * info(story_.chemistry).nominal_v;
  const float longest_s = draw_.one_of({3.0f, 60.0f, 200.0f, 200.0f});
  for (now_ms_ = 0; now_ms_ < kStoryMs; now_ms_ += cw::to_ms(draw_.uniform(0.1f, 1.0f) * longest_s)) {
    const bool charging = draw_.chance(charging_share_);
    const float limit_a = charging ? settings_.charge_overcurrent_a() : settings_.discharge_overcurrent_a();
    float amps = draw_.chance(0.1f) ? 0.0f : draw_.spread(0.03f, 0.9f) * limit_a;
    if (story_.healthy) amps = std::min(0.5f * amps, 0.2f * spec_.capacity_ah);
    if (!story_.healthy && draw_.chance(0.08f)) amps = draw_.uniform(0.9f, 3.0f) * limit_a;
    const bool by_power = draw_.chance(0.5f);
    order("source_a", charging && !by_power ? amps : 0.0f);
    order("sun_w", charging && by_power ? amps * pack_v : 0.0f);
    order("load_a", !charging && !by_power ? amps : 0.0f);
    order("load_w", !charging && by_power ? amps * pack_v : 0.0f);
  }
}

void Writer::add_command() {
  choose_time();
  const Act what =
      draw_.one_of({Act::kCharge, Act::kDischarge, Act::kBalance, Act::kEmergency, Act::kHold, Act::kResetFaults});
  const bool timed = what == Act::kEmergency || what == Act::kHold;
  act(what, timed ? draw_.spread(1.0f, 600.0f) : 0.0f);
  now_ms_ = until_ms_;
  if (!timed && now_ms_ < kStoryMs) act(what, 1.0f);
}

void Writer::add_interruption() {
  choose_time();
  const Act what = draw_.one_of({Act::kStall, Act::kStall, Act::kUpdate, Act::kRestart, Act::kPowerCut});
  // Behind a hardware protector discharge goes on unwatched, and that protector is not simulated.
  act(what, draw_.spread(0.2f, story_.healthy || layout_.hardware_protector ? 5.0f : 90.0f));
}

void Writer::fail_sensor() {
  std::string name = layout_.has_cell_voltages ? any_cell() : " pack";
  float scale = layout_.has_cell_voltages ? 1.0f : static_cast<float>(layout_.series);
  const int which = draw_.below(10);
  if (which < 3 && layout_.has_current) {
    name = " current";
    scale = 0.5f * spec_.capacity_ah;
  } else if (which < 5 && layout_.probe_count > 0) {
    name = " temperature" + std::to_string(1 + draw_.below(layout_.probe_count));
    scale = 50.0f;
  } else if (which == 5 && layout_.has_pack_voltage) {
    name = " pack";
    scale = static_cast<float>(layout_.series);
  }
  const int how = draw_.below(10);
  if (how < 2) fail(draw_.one_of({"sensor_dead", "sensor_nan"}) + name, 1.0f);
  if (how == 2) fail("sensor_dropouts" + name, draw_.spread(0.02f, 0.9f));
  if (how == 3) fail("sensor_noise" + name, scale * draw_.spread(0.005f, 0.2f));
  if (how == 4) fail("sensor_offset" + name, scale * draw_.signed_spread(0.02f, 3.0f));
  if (how == 5) fail("sensor_gain" + name, draw_.one_of({-1.0f, -1.0f, 0.0f, 0.5f, 2.0f}), " 1");
  if (how == 6) fail("sensor_reads" + name, draw_.one_of({0.0f, -127.0f, 85.0f, 65.535f, 1e6f}), " auto");
  if (how == 7 || how == 8) fail("sensor_frozen" + name, 1.0f);
  if (how == 9) fail(std::string(draw_.one_of({"sensor_frozen", "sensor_dead"})) + " all", 1.0f);
}

void Writer::fail_cell() {
  const int how = draw_.below(5);
  const std::string cell = any_cell();
  if (how == 0) fail("cell_leak_a" + cell, spec_.capacity_ah * draw_.spread(0.05f, 1.0f));
  if (how == 1) order("cell_resistance_pct" + cell, draw_.spread(150.0f, 1000.0f));
  if (how == 2) order("cell_soc_pct" + cell, draw_.one_of({1.0f, 10.0f, 90.0f, 99.0f}));
  if (how == 3) order("cell_voltage_v" + cell, info(story_.chemistry).dead_v * draw_.uniform(0.6f, 1.1f));
  if (how == 4) fail("bleeder_stuck" + cell, 1.0f);
}

void Writer::change_temperature() {
  const float limit_c =
      draw_.one_of({settings_.charge_temperature_min_c(), settings_.charge_temperature_max_c(),
                    settings_.discharge_temperature_min_c(), settings_.discharge_temperature_max_c()});
  const float outwards_k = limit_c > middle_c(settings_) ? 1.0f : -1.0f;
  const float rate_k_s = draw_.spread(0.02f, 0.5f);
  order("temperature_c", limit_c - outwards_k * draw_.uniform(0.0f, 3.0f));
  fail("cell_heat_w all",
       std::clamp(outwards_k * rate_k_s * spec_.type.heat_capacity_j_k_ah * spec_.capacity_ah, -1000.0f, 1000.0f));
}

void Writer::add_failure() {
  choose_time();
  const int kind = draw_.below(20);
  if (kind < 8) {
    fail_sensor();
  } else if (kind < 10) {
    const std::string wire = "loose_wire_v" + any_cell();
    fail(wire, draw_.signed_spread(0.1f, 3.0f));
  } else if (kind < 12) {
    fail_cell();
  } else if (kind < 15) {
    change_temperature();
  } else if (kind < 17) {
    fail(draw_.one_of({"charge_switch_stuck_closed", "discharge_switch_stuck_closed", "charge_switch_stuck_closed",
                       "discharge_switch_stuck_closed", "charge_switch_stuck_open", "discharge_switch_stuck_open"}),
         1.0f);
  } else if (kind < 19) {
    fail(draw_.one_of({"charger_runaway", "link_lost"}), 1.0f);
  } else {
    fail("mosfet_heat_k", draw_.uniform(50.0f, 140.0f));
  }
}

}  // namespace

void add_happenings(Story &story, const cw::Settings &settings, Draw &draw) {
  Writer writer(story, settings, draw);
  if (story.healthy) {
    writer.start_healthy();
  } else {
    writer.start_near_a_limit();
  }
  writer.add_flows();
  for (int i = draw.below(4); i > 0; i--) writer.add_command();
  for (int i = draw.one_of({0, 0, 1, 2}); i > 0; i--) writer.add_interruption();
  for (int i = story.healthy ? 0 : draw.below(5); i > 0; i--) writer.add_failure();
}

}  // namespace campaign
