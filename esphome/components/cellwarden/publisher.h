// Publishes the read-only entities, sparing the recorder. Protection never sees these values.
#pragma once

#include <cstdint>
#include <vector>

#include "esphome/components/binary_sensor/binary_sensor.h"
#include "esphome/components/sensor/sensor.h"
#include "esphome/components/text_sensor/text_sensor.h"
#include "pace.h"
#include "view.h"

namespace esphome::cellwarden {

/// A sensor's `step`, `jump` and `limit` in tables/entities.yaml.
struct Thresholds {
  float step, jump;
  bool is_limit;
};

class Publisher {
 public:
  void add(sensor::Sensor *entity, SensorKey key, uint8_t n, uint32_t every_ms, Thresholds thresholds);
  void add(binary_sensor::BinarySensor *entity, BinarySensorKey key, uint32_t every_ms);
  /// A detail holds figures, so it changes often. It waits its turn, unless an earlier text has just changed.
  void add(text_sensor::TextSensor *entity, TextSensorKey key, uint32_t every_ms, bool is_detail);

  /// Binary sensors are looked at on each call, and the rest on every tenth or when one of those has changed.
  void publish(const View &view, uint32_t dt_ms);
  /// Something has happened: the next call looks at everything, and takes a step for a jump.
  void hurry() { hurried_ = true; }

 private:
  struct Number {
    sensor::Sensor *entity;
    Pace pace;
    Thresholds thresholds;
    float scale;  ///< Ten to the power of its decimals.
    float shown;
    SensorKey key;
    uint8_t n;
  };
  struct Flag {
    binary_sensor::BinarySensor *entity;
    Pace pace;
    BinarySensorKey key;
    bool shown;
  };
  struct Words {
    text_sensor::TextSensor *entity;
    Pace pace;
    TextSensorKey key;
    bool is_detail;
    uint32_t shown_hash;
  };

  bool publish_flags(const View &view, uint32_t dt_ms);
  void publish_numbers(const View &view, bool hurried);
  void publish_words(const View &view);

  std::vector<Number> numbers_;
  std::vector<Flag> flags_;
  std::vector<Words> words_;
  uint32_t waited_ms_ = 0;
  uint8_t calls_ = 0;
  bool hurried_ = true, first_ = true;
};

}  // namespace esphome::cellwarden
