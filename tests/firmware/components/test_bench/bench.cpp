#include "bench.h"

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <thread>

#include "esphome/core/application.h"

// With BENCH_UPTIME_MS, ESPHome's millisecond counter starts there.
extern "C" int __real_clock_gettime(clockid_t clock, timespec *time);
extern "C" int __wrap_clock_gettime(clockid_t clock, timespec *time) {
  static const char *const uptime_ms = std::getenv("BENCH_UPTIME_MS");
  const int result = __real_clock_gettime(clock, time);
  if (uptime_ms == nullptr || clock != CLOCK_MONOTONIC) return result;
  static const time_t shift_s = std::atoll(uptime_ms) / 1000 - time->tv_sec;
  time->tv_sec += shift_s;
  return result;
}

namespace esphome::test_bench {

using cellwarden::take_word;

void Pin::write_state(bool level) {
  const bool active = level != is_inverted();
  if (on.exchange(active) != active) std::printf("EDGE %s %s %u\n", name, active ? "on" : "off", millis());
}

void Bench::setup() {
  // Each state that Home Assistant would be sent is a row of its recorder.
  for (auto *entity : App.get_sensors()) {
    if (!entity->is_internal() && !entity->is_disabled_by_default())
      entity->add_on_state_callback([this](float) { rows_++; });
  }
  for (auto *entity : App.get_binary_sensors()) entity->add_on_state_callback([this](bool) { rows_++; });
  for (auto *entity : App.get_text_sensors()) entity->add_on_state_callback([this](const std::string &) { rows_++; });
  const char *script = std::getenv("BENCH");
  for (std::string_view rest = script != nullptr ? script : ""; !rest.empty();) {
    const size_t end = std::min(rest.find(';'), rest.size());
    hub().run(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  set_interval(cw::kStepMs, [this] {
    if (!wound_) publish();
  });
}

void Bench::on_unsupervised(const cw::Commands &commands) {
  std::printf("UNSUPERVISED discharge=%d\n", commands.discharge_switch);
}

void Bench::publish() {
  for (const Input &input : inputs_) {
    const float noise = input.noise > 0.0f ? std::normal_distribution<float>(0.0f, input.noise)(random_) : 0.0f;
    if (!input.silent) input.sensor->publish_state(input.value + noise);
  }
}

/// From the first call on, time passes only here.
void Bench::run(float seconds, uint32_t step_ms) {
  wound_ = true;
  hub().run_externally();
  for (uint32_t ms = 0; ms < cw::to_ms(seconds); ms += step_ms) {
    publish();
    hub().step(step_ms);
    hub().publish();
  }
}

std::optional<cw::Verdict> Bench::command(std::string_view name, std::string_view arguments) {
  const std::string_view first = take_word(arguments);
  if (name == "set" || name == "noise") {
    bool found = false;
    for (Input &input : inputs_) {
      if (input.name != first && !(first == "cells" && input.name.starts_with("cell"))) continue;
      (name == "set" ? input.value : input.noise) = cw::parse_number(arguments);
      input.silent = arguments == "silent";
      found = true;
    }
    if (!found) return cw::Verdict(first, "is not an input");
    std::printf("SET %s %u\n", std::string(first).c_str(), millis());
  } else if (name == "flip") {
    for (Pin *pin : pins_) {
      if (pin->name == first) pin->set_state(!pin->on);
    }
  } else if (name == "stall") {
    std::printf("STALL %u\n", millis());
    std::this_thread::sleep_for(std::chrono::milliseconds(static_cast<int>(cw::parse_number(first))));
    std::printf("STALL OVER %u\n", millis());
  } else if (name == "run") {
    run(cw::parse_number(first), arguments.empty() ? cw::kStepMs : cw::to_ms(cw::parse_number(arguments) / 1000));
  } else {
    return {};
  }
  return cw::Verdict();
}

bool Bench::report(std::string_view topic, cellwarden::Json &json) {
  if (topic != "bench") return false;
  json.integer("rows", rows_).integer("millis", millis()).list("on");
  for (const Pin *pin : pins_) {
    if (pin->on) json.text("", pin->name);
  }
  json.end();
  return true;
}

}  // namespace esphome::test_bench
