// Commands: set NAME VALUE|nan|silent, noise NAME SIGMA, flip PIN, stall MS, run SECONDS [STEP_MS]. The name "cells"
// is every cell. BENCH may hold commands for start-up, parted by semicolons. The report `bench` has pins and rows.
#pragma once

#include <unistd.h>

#include <atomic>
#include <random>
#include <string>
#include <vector>

#include "esphome/components/cellwarden/hub.h"

namespace esphome::test_bench {

/// Prints each edge as "EDGE name on|off ms", which a test can read while the API is not answering.
class Pin : public output::BinaryOutput {
 public:
  explicit Pin(const char *name) : name(name) {}
  const char *name;
  std::atomic<bool> on{false};

 protected:
  void write_state(bool level) override;
};

class Bench : public Component, public cellwarden::Extension {
 public:
  void add_input(const char *name, sensor::Sensor *sensor, float value) { inputs_.push_back({name, sensor, value}); }
  void add_pin(Pin *pin) { pins_.push_back(pin); }

  void setup() override;
  void on_unsupervised(const cw::Commands &commands) override;
  std::optional<cw::Verdict> command(std::string_view name, std::string_view arguments) override;
  bool report(std::string_view topic, cellwarden::Json &json) override;

 private:
  struct Input {
    std::string_view name;
    sensor::Sensor *sensor;
    float value, noise = 0.0f;
    bool silent = false;
  };
  void publish();
  void run(float seconds, uint32_t step_ms);

  std::vector<Input> inputs_;
  std::vector<Pin *> pins_;
  std::mt19937 random_{1};
  uint32_t rows_ = 0;
  bool wound_ = false;
};

}  // namespace esphome::test_bench
