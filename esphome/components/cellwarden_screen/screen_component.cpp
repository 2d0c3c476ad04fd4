#include "screen_component.h"

#include <cmath>
#include <cstdio>
#include <string>

namespace esphome::cellwarden_screen {
namespace {

constexpr uint32_t kRedrawMs = 2000;

std::string figure(float value, int decimals, const char *unit) {
  std::array<char, 48> text{"--"};
  if (std::isfinite(value)) std::snprintf(text.data(), text.size(), "%.*f", decimals, static_cast<double>(value));
  return std::string(text.data()) + unit;
}

/// A fault's key may need the whole line.
std::string path_line(const char *name, const cw::Path &path) {
  const std::string reason = cw::reason_key(path);
  const std::string both = name + reason;
  return both.size() <= Screen::kColumns ? both : reason;
}

}  // namespace

void Screen::setup() {
  set_interval(kRedrawMs, [this] { redraw(); });
}

void Screen::redraw() {
  if (!hub_->started() || display_->is_failed() || device_->write(nullptr, 0) != i2c::ERROR_OK) return;
  const cw::Bms &bms = hub_->bms();
  const cw::Measurement &pack = bms.status().pack;
  const std::string detail = bms.layout().has_cell_voltages
                                 ? figure(pack.lowest_cell_v.value, 3, "-") + figure(pack.highest_cell_v.value, 3, "V ")
                                 : figure(pack.power_w, 0, "W ");
  const std::array<std::string, kLines> lines = {
      figure(pack.pack_v, 2, "V ") + figure(pack.current_a, 1, "A ") + figure(bms.gauge().status().soc_pct, 0, "%"),
      detail + figure(pack.hottest_cell_c.value, 0, "C"),
      path_line("In: ", bms.status().charge),
      path_line("Out: ", bms.status().discharge),
  };
  for (size_t i = 0; i < lines.size(); i++) lines_[i][lines[i].copy(lines_[i].data(), kColumns)] = '\0';
  display_->update();
}

}  // namespace esphome::cellwarden_screen
