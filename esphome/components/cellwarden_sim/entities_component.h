// The simulator's outputs, buttons and speed.
#pragma once

#include "esphome/components/output/binary_output.h"
#include "esphome/core/defines.h"
#include "esphome/core/log.h"
#include "simulator_component.h"

#ifdef USE_BUTTON
#include "esphome/components/button/button.h"
#endif
#ifdef USE_NUMBER
#include "esphome/components/number/number.h"
#endif

namespace esphome::cellwarden_sim {

class SimOutput final : public output::BinaryOutput {
 public:
  SimOutput(Simulator *simulator, uint8_t bit) : simulator_(simulator), bit_(bit) {}

 private:
  void write_state(bool on) override { simulator_->set_output(bit_, on); }

  Simulator *simulator_;
  uint8_t bit_;
};

#ifdef USE_BUTTON
class CommandButton final : public button::Button {
 public:
  CommandButton(Simulator *simulator, const char *line) : simulator_(simulator), line_(line) {}

 private:
  void press_action() override {
    const cw::Verdict verdict = simulator_->run(line_);
    std::array<char, 160> buffer{};
    cw::Text text(buffer);
    if (!verdict.accepted()) esph_log_e("cellwarden_sim", "%s", verdict.describe(text).c_str());
  }

  Simulator *simulator_;
  const char *line_;
};
#endif

#ifdef USE_NUMBER
class SpeedNumber final : public number::Number, public Component {
 public:
  explicit SpeedNumber(Simulator *simulator) : simulator_(simulator) {}

  void loop() override {
    if (!has_state() || state != simulator_->speed()) publish_state(simulator_->speed());
  }

 private:
  void control(float value) override { simulator_->set_speed(value); }

  Simulator *simulator_;
};
#endif

}  // namespace esphome::cellwarden_sim
