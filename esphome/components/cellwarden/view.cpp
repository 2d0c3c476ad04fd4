#include "view.h"

#include <array>
#include <cstring>

#include "hub.h"

namespace esphome::cellwarden {
namespace {

constexpr size_t kMaxStateBytes = 255;

std::optional<cw::Fault> first_at(const cw::Bms &bms, cw::Severity severity) {
  for (size_t i = 0; i < cw::kFaultCount; i++) {
    if (bms.faults().severity(static_cast<cw::Fault>(i)) == severity) return static_cast<cw::Fault>(i);
  }
  return {};
}

cw::Text &add_item(cw::Text &list) { return list.add(list.view().empty() ? "" : ","); }
cw::Text &or_none(cw::Text &list) { return list.add(list.view().empty() ? "none" : ""); }

}  // namespace

View::View(const Hub &hub)
    : bms(hub.bms()),
      status(bms.status()),
      pack(status.pack),
      gauge(bms.gauge().status()),
      limits(bms.charging().limits()),
      totals(hub.totals()),
      driven(hub.driven()),
      revision(hub.settings_revision()) {}

const char *key(cw::Severity severity) {
  static constexpr std::array kKeys = {"none", "warning", "trip"};
  return kKeys[static_cast<size_t>(severity)];
}

int exact_decimals(float value) {
  int decimals = 0;
  std::array<char, 32> buffer;
  while (decimals < 6 && cw::parse_number(cw::Text(buffer).number(value, decimals).view()) != value) decimals++;
  return decimals;
}

float from_millionths(uint64_t millionths) { return static_cast<float>(millionths) / 1e6f; }

float minutes_up(uint32_t ms) { return static_cast<float>((ms + 59999) / 60000); }

bool any_warning(const cw::Bms &bms) { return first_at(bms, cw::Severity::kWarning).has_value(); }

const char *balance_reason(const cw::BalanceStatus &balance) {
  return balance.reason == cw::Reason::kFault ? cw::info(balance.fault).key : cw::key(balance.reason);
}

cw::Text &describe_status(const cw::Bms &bms, cw::Text &text) {
  const cw::Severity worst = bms.faults().worst();
  if (worst == cw::Severity::kNone) return text.add(bms.status().ready ? "OK" : "Starting");
  return cw::describe(bms.faults().event(*first_at(bms, worst)),
                      text.add(worst == cw::Severity::kTrip ? "" : "Warning: "));
}

cw::Text &list_faults(const cw::Bms &bms, cw::Severity severity, cw::Text &text) {
  for (size_t i = 0; i < cw::kFaultCount; i++) {
    if (bms.faults().severity(static_cast<cw::Fault>(i)) != severity) continue;
    const char *fault = cw::kFaults[i].key;
    if (text.view().size() + std::strlen(fault) + sizeof(",more") > kMaxStateBytes) return text.add(",more");
    add_item(text).add(fault);
  }
  return or_none(text);
}

cw::Text &list_cells(uint32_t cells, cw::Text &text) {
  for (int i = 0; i < cw::kMaxCells; i++) {
    if ((cells >> i & 1U) != 0) add_item(text).number(static_cast<float>(i + 1));
  }
  return or_none(text);
}

cw::Text &chemistry(const cw::Bms &bms, cw::Text &text) {
  return text.add(bms.configured() ? cw::info(bms.settings().chemistry()).key : "none");
}

}  // namespace esphome::cellwarden
