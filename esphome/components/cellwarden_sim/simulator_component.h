// Runs the plant inside ESPHome, on a clock of its own, and steps the hub with it.
#pragma once

#include <atomic>
#include <optional>
#include <utility>
#include <vector>

#include "esphome/components/binary_sensor/binary_sensor.h"
#include "esphome/components/cellwarden/extension.h"
#include "esphome/components/sensor/sensor.h"
#include "esphome/core/component.h"
#include "esphome/core/preferences.h"
#include "plant.h"

namespace esphome::cellwarden_sim {

enum class Truth : uint8_t { kSunPower, kLoadPower, kSunEnergy, kLoadEnergy, kTrueSoc, kHour };

class Simulator final : public Component, public cellwarden::Extension {
 public:
  /// Sets what the YAML gives.
  using Describe = void (*)(cw::sim::PlantSpec &, cw::sim::Site &);

  Simulator(cw::Chemistry chemistry, float capacity_ah, Describe describe, float max_speed)
      : chemistry_(chemistry), capacity_ah_(capacity_ah), describe_(describe), max_speed_(max_speed) {}

  void add_sensor(cw::Channel channel, sensor::Sensor *sensor) { sensors_.emplace_back(channel, sensor); }
  void add_view(Truth truth, sensor::Sensor *sensor) { views_.emplace_back(truth, sensor); }
  void add_switch_view(bool charge, binary_sensor::BinarySensor *sensor) { switch_views_.emplace_back(charge, sensor); }
  /// Also called from the hub's guard, outside the main loop.
  void set_output(uint8_t bit, bool on);
  cw::Verdict set_speed(float speed);
  float speed() const { return speed_; }
  /// Runs what follows the word `sim` in a command line.
  cw::Verdict run(std::string_view line);

  void setup() override;
  void loop() override;
  void dump_config() override;
  void on_shutdown() override { save(); }
  float get_setup_priority() const override { return setup_priority::DATA; }

  void on_start() override;
  std::optional<cw::Verdict> command(std::string_view name, std::string_view arguments) override;
  bool report(std::string_view topic, cellwarden::Json &json) override;

 private:
  /// What outlives a restart. Faults and overrides do not.
  struct Saved {
    uint64_t time_ms;
    double sun_wh, load_wh;
    std::array<float, cw::kMaxCells> soc, temperature_c;
  };

  cw::Verdict run_one(std::string_view line);
  cw::Verdict set_hour(float hour);
  cw::Commands outputs() const;
  void step();
  float truth(Truth what) const;
  void save();

  cw::Chemistry chemistry_;
  float capacity_ah_;
  Describe describe_;
  float max_speed_, speed_ = 1.0f;
  std::optional<cw::sim::Plant> plant_;
  std::vector<std::pair<cw::Channel, sensor::Sensor *>> sensors_;
  std::vector<std::pair<Truth, sensor::Sensor *>> views_;
  std::vector<std::pair<bool, binary_sensor::BinarySensor *>> switch_views_;
  std::atomic<uint32_t> outputs_{0};
  ESPPreferenceObject preference_;
  double earlier_sun_wh_ = 0.0, earlier_load_wh_ = 0.0;
  uint32_t last_loop_ms_ = 0;
  float owed_ms_ = 0.0f;  ///< Simulated time that has not been stepped yet.
};

}  // namespace esphome::cellwarden_sim
