#include "parallel_component.h"

#include <cmath>

namespace esphome::cellwarden_parallel {
namespace {

/// Figures are shown this seldom, to spare Home Assistant's database. A pack that comes or goes is shown at once.
constexpr uint32_t kFiguresMs = 60000, kLookMs = 2000;

}  // namespace

void Parallel::listen(size_t index, sensor::Sensor *carrier) {
  carrier->add_on_state_callback([this, index](float word) {
    if (const std::optional<cw::PackReport> report = readers_[index].take(word)) bank_.receive(index, *report);
  });
}

void Parallel::before_step(cw::Readings & /*readings*/, uint32_t dt_ms) {
  if (const std::optional<cw::PackBytes> bytes = bank_.step(hub().bms(), dt_ms)) {
    for (size_t i = 0; i < words_.size(); i++) words_[i]->publish_state(cw::word_of(*bytes, i));
  }
  figures_age_ms_ = cw::add_ms(figures_age_ms_, dt_ms);
  if (!since_look_.held(true, dt_ms, kLookMs)) return;
  since_look_.reset();
  publish();
}

void Parallel::publish() {
  const cw::Battery bank = battery();
  const std::array limits{&bank.limits.charge_current_a, &bank.limits.discharge_current_a};
  const auto connected = static_cast<float>(bank_.connected_count());
  bool due = figures_age_ms_ >= kFiguresMs || sensors_[0]->state != connected;
  for (size_t i = 0; i < limits.size(); i++) {
    // Without its figures, and without the name of whichever pack is nearest its limit, a reason seldom changes.
    const cw::Limit &limit = *limits[i];
    const bool sharing = limit.reason == cw::LimitReason::kSharing;
    std::array<char, 120> buffer;
    cw::Text text(buffer);
    describe(cw::Limit{.reason = limit.reason, .fault = limit.fault, .pack = sharing ? uint8_t{0} : limit.pack}, text);
    due = due || reasons_[i]->state != text.view();
    cellwarden_microgrid::show(reasons_[i], text.view());
  }
  if (!due) return;
  figures_age_ms_ = 0;
  const std::array<float, kSensorCount> values{connected, std::round(10.0f * bank.soc_pct) / 10.0f, bank.current_a,
                                               limits[0]->value, limits[1]->value};
  for (size_t i = 0; i < values.size(); i++) sensors_[i]->publish_state(values[i]);
}

bool Parallel::report(std::string_view topic, cellwarden::Json &json) {
  if (topic != "packs") return false;
  json.list("packs");
  for (size_t i = 0; i < bank_.spec().pack_count; i++) {
    const cw::PackReport *pack = bank_.pack(i);
    json.object("").boolean("heard", pack != nullptr);
    if (pack != nullptr) {
      const auto scaled = [](int value, int unknown, float scale) {
        return value == unknown ? cw::kUnknown : scale * static_cast<float>(value);
      };
      json.boolean("charge", pack->charge.closed).boolean("discharge", pack->discharge.closed);
      json.number("voltage", scaled(pack->voltage_cv, cw::PackReport::kNoVoltage, 0.01f), 2);
      json.number("current", scaled(pack->current_da, cw::PackReport::kNoReading, 0.1f), 1);
      json.number("soc", scaled(pack->soc_cpct, cw::PackReport::kNoShare, 0.01f), 1);
    }
    json.end();
  }
  json.end();
  return true;
}

}  // namespace esphome::cellwarden_parallel
