// Carries the bank's reports as sensors of a packet_transport, and shows the bank.
#pragma once

#include <array>
#include <vector>

#include "bank.h"
#include "esphome/components/cellwarden_microgrid/equipment_component.h"
#include "esphome/components/sensor/sensor.h"
#include "esphome/components/text_sensor/text_sensor.h"

namespace esphome::cellwarden_parallel {

class Parallel final : public cellwarden::Extension, public cellwarden_microgrid::BatterySource {
 public:
  static constexpr size_t kSensorCount = 5;

  explicit Parallel(const cw::BankSpec &spec) : bank_(spec), readers_(spec.pack_count) {}
  void set_words(const std::array<sensor::Sensor *, cw::kPackWords> &words) { words_ = words; }
  /// `carrier` publishes each word of that pack's reports in turn.
  void listen(size_t index, sensor::Sensor *carrier);
  void set_sensors(const std::array<sensor::Sensor *, kSensorCount> &sensors) { sensors_ = sensors; }
  void set_reasons(text_sensor::TextSensor *charge, text_sensor::TextSensor *discharge) {
    reasons_ = {charge, discharge};
  }

  void before_step(cw::Readings &readings, uint32_t dt_ms) override;
  bool report(std::string_view topic, cellwarden::Json &json) override;
  cw::Battery battery() const override { return bank_.battery(hub().bms()); }

 private:
  void publish();

  cw::Bank bank_;
  std::vector<cw::WordReader> readers_;
  std::array<sensor::Sensor *, cw::kPackWords> words_{};
  std::array<sensor::Sensor *, kSensorCount> sensors_{};
  std::array<text_sensor::TextSensor *, 2> reasons_{};
  cw::Stopwatch since_look_;
  uint32_t figures_age_ms_ = cw::kForeverMs;
};

}  // namespace esphome::cellwarden_parallel
