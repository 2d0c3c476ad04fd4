#include <algorithm>
#include <cmath>

#include "esphome/components/cellwarden_parallel/bank.h"
#include "targets.h"

namespace cw::fuzz {
namespace {

Bms &running_pack() {
  static Bms bms(Layout{.series = 16, .spare_body_diode = true});
  if (bms.configured()) return bms;
  bms.apply("chemistry=lfp");
  Readings readings;
  readings.cell_v.fill({3.3f, 0});
  readings.current_a = {0.0f, 0};
  bms.step(readings, 1000);
  return bms;
}

/// Whatever a peer says, the bank asks no more of this pack than it allows, beyond what the peer itself carries.
bool believed(const std::optional<PackReport> &report) {
  if (!report) return false;
  promise(decode(encode(*report)) == report);
  const Bms &bms = running_pack();
  Bank bank({});
  bank.receive(1, *report);
  const Battery battery = bank.battery(bms);
  const ChargeLimits &own = bms.charging().limits();
  const float carried_a = 0.1f * std::fabs(static_cast<float>(report->current_da)) + 0.01f;
  promise(battery.limits.charge_voltage_v.value > 0.0f);
  promise(battery.limits.charge_voltage_v.value <= own.charge_voltage_v.value + 0.01f);
  promise(battery.limits.charge_current_a.value <= own.charge_current_a.value + carried_a);
  promise(battery.limits.discharge_current_a.value <= own.discharge_current_a.value + carried_a);
  promise(battery.soc_pct >= 0.0f && battery.soc_pct <= 100.001f);
  std::array<char, 120> buffer{};
  Text text(buffer);
  promise(!describe(battery.limits.charge_current_a, text).truncated());
  return true;
}

/// The checksum is mended, so that mutations reach the fields.
bool pack_report(std::span<const uint8_t> bytes) {
  believed(decode(bytes));
  PackBytes mended{};
  std::copy_n(bytes.begin(), std::min(bytes.size(), mended.size()), mended.begin());
  constexpr size_t kBody = kPackReportBytes - sizeof(uint32_t);
  ByteWriter(std::span(mended).subspan(kBody)).put(crc32(std::span(mended).first(kBody)));
  return believed(decode(mended));
}

bool pack_words(std::span<const uint8_t> bytes) {
  WordReader reader;
  bool taken = false;
  for (ByteReader in(bytes); in.remaining() >= sizeof(float);) taken = believed(reader.take(in.get<float>())) || taken;
  return taken;
}

std::vector<Bytes> report_samples() {
  const PackBytes bytes = encode(report_of(running_pack()));
  return {{bytes.begin(), bytes.end()}};
}

std::vector<Bytes> word_samples() {
  const PackBytes bytes = encode(report_of(running_pack()));
  Bytes words(3 * kPackWords * sizeof(float));
  ByteWriter out(words);
  for (size_t i = 0; i < 3 * kPackWords; i++) out.put(word_of(bytes, i % kPackWords));
  return {words};
}

const Registered kReport({"pack_report", pack_report, report_samples});
const Registered kWords({"pack_words", pack_words, word_samples});

}  // namespace
}  // namespace cw::fuzz
