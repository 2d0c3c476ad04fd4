// Addresses, units and ranges are those of the BQ76952 technical reference manual (SLUUBY2). The BQ76942 shares them.
#include "image.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace cw::bq {
namespace {

constexpr uint16_t kCuvThreshold = 0x9275, kCovThreshold = 0x9278, kOccThreshold = 0x9280, kOcd1Threshold = 0x9282;
constexpr uint16_t kScdThreshold = 0x9286, kOcd3Threshold = 0x928A, kFirstPinSetting = 0x92FA;

constexpr float kCellStepV = 0.0506f, kShuntStepV = 0.002f, kDelayStepS = 0.0033f;
constexpr std::array<uint16_t, 16> kShortCircuitMv = {10,  20,  40,  60,  80,  100, 125, 150,
                                                      175, 200, 250, 300, 350, 400, 450, 500};
/// The coulomb counter's step is 1.24 V / 5 / 2¹⁵.
constexpr float kCounterStepUv = 7.5684f, kCapacityGainRatio = 298261.6178f;

/// The comparators are good to about 25 mV, and the thermistor model to about 2 K.
constexpr float kCellMarginV = 0.025f, kMarginK = 2.0f, kCurrentMargin = 1.1f;
/// Longer than the controller's own delays.
constexpr float kOvervoltageDelayS = 2.0f, kUndervoltageDelayS = 4.0f, kSurgeDelayS = 0.3f;
constexpr int kTemperatureDelayS = 5;
constexpr int kHostSilenceS = 3;

int whole(float value, int least, int most) {
  return static_cast<int>(std::clamp(value, static_cast<float>(least), static_cast<float>(most)));
}
int up(float value, int least, int most) { return whole(std::ceil(value), least, most); }
int down(float value, int least, int most) { return whole(std::floor(value), least, most); }
/// A comparator's delay is its setting plus two steps.
int delay_steps(float seconds) { return up(seconds / kDelayStepS - 2.0f, 1, 2047); }

class Writer {
 public:
  void u8(uint16_t address, int value) { put({address, 1, static_cast<uint8_t>(value)}); }
  void u16(uint16_t address, int value) { put({address, 2, static_cast<uint16_t>(value)}); }
  void f32(uint16_t address, float value) { put({address, 4, std::bit_cast<uint32_t>(value)}); }
  const Image &image() const { return image_; }

 private:
  void put(Register entry) { image_[count_++] = entry; }

  Image image_;
  size_t count_ = 0;
};

void add_measurement(Writer &out, const Board &board) {
  const float gain = kCounterStepUv / (board.shunt_ohm * 1000.0f);
  out.f32(0x91A8, gain);
  out.f32(0x91AC, gain * kCapacityGainRatio);
  out.u16(0x9234, 0x2882);  // Power Config: the default, without SLEEP.
  for (int i = 0; i < kPinCount; i++) {
    out.u8(static_cast<uint16_t>(kFirstPinSetting + i), static_cast<int>(board.pins[i]));
  }
  out.u8(0x9303, 0x06);  // DA Configuration: 10 mA and 10 mV.
  out.u16(0x9304, board.inputs);
  out.u8(0x9307, 33);  // CC3 averages 33 conversions of 3 ms: one control step, so that ripple does not alias.
}

void add_switching(Writer &out, const Board &board, const Settings &settings, const Layout &layout) {
  const bool cell_probe = std::ranges::find(board.pins, PinUse::kCell) != board.pins.end();
  const bool mosfet_probe = std::ranges::find(board.pins, PinUse::kMosfet) != board.pins.end();
  // Enabled Protections A (SCD, OCD1, OCC, COV, CUV), B (OTINT; OTF; OTD, OTC, UTD, UTC) and C (OCD3, HWDF).
  out.u8(0x9261, board.fets ? 0xBC : 0);
  out.u8(0x9262, board.fets ? 0x40 + (mosfet_probe ? 0x80 : 0) + (cell_probe ? 0x33 : 0) : 0);
  out.u8(0x9263, board.fets ? 0x82 : 0);
  // Which of them open each MOSFET. A silent host always ends charging, and ends discharging unless the YAML trusts
  // the chip to protect alone.
  out.u8(0x9265, 0x98);
  out.u8(0x9266, 0xD5);
  out.u8(0x9267, 0x56);
  out.u8(0x9269, 0xE4);
  out.u8(0x926A, 0xE6);
  out.u8(0x926B, layout.hardware_protector ? 0xE0 : 0xE2);
  out.u16(0x92B2, kHostSilenceS);
  // FET Options: off until the host says otherwise, in series, and under the host's veto.
  out.u8(0x9308, board.fets ? 0x2D + (board.predischarge ? 0x10 : 0) : 0x25);
  out.u8(0x930E, 250);  // Pre-discharge ends after 2.5 s, or within 5 % of the pack's nominal voltage.
  const float nominal_v = static_cast<float>(layout.series) * chemistry_of(settings).nominal_v;
  out.u8(0x930F, down(0.05f * nominal_v / 0.01f, 1, 255));
  out.u16(0x9343, 0x0050);  // Mfg Status Init: FET_EN and PF_EN.
  // Only the host starts balancing, and it stops 3 s after the last command.
  out.u8(0x9335, 0);
  out.u8(0x9339, kHostSilenceS);
  out.u8(0x933A, std::min<int>(layout.max_bleeders, 16));
}

void add_voltage_limits(Writer &out, const Settings &settings, bool emergency) {
  const ChemistryInfo &chemistry = chemistry_of(settings);
  const int over = std::min(up((settings.cell_overvoltage_v() + kCellMarginV) / kCellStepV, 20, 110),
                            down(chemistry.ceiling_v / kCellStepV, 20, 110));
  out.u8(kCovThreshold, over);
  out.u16(0x9279, delay_steps(kOvervoltageDelayS));
  out.u8(0x927C, down(static_cast<float>(over) - settings.cell_overvoltage_release_v() / kCellStepV, 2, 20));
  const float lowest_v = emergency ? chemistry.floor_v : settings.cell_undervoltage_v();
  const int under = down((lowest_v - kCellMarginV) / kCellStepV, 20, 80);
  const float release_v = emergency ? lowest_v : settings.cell_undervoltage_release_v();
  out.u8(kCuvThreshold, under);
  out.u16(0x9276, delay_steps(kUndervoltageDelayS));
  out.u8(0x927B, down(release_v / kCellStepV - static_cast<float>(under), 2, 20));
}

/// The comparators cannot wait longer than 0.43 s, so they take the surge limits, at twice the lasting ones.
void add_current_limits(Writer &out, const Board &board, const Settings &settings) {
  const float steps_per_a = 2.0f * board.shunt_ohm / kShuntStepV;
  out.u8(kOccThreshold, up(settings.charge_overcurrent_a() * steps_per_a, 2, 62));
  out.u8(0x9281, delay_steps(kSurgeDelayS));
  out.u8(kOcd1Threshold, up(settings.discharge_overcurrent_a() * steps_per_a, 2, 100));
  out.u8(0x9283, delay_steps(kSurgeDelayS));
  out.u16(kOcd3Threshold, -up(kCurrentMargin * settings.discharge_overcurrent_a() / kAmpsPerCount, 1, 32700));
  out.u8(0x928C, up(settings.overcurrent_delay_s() + 1.0f, 1, 255));
  const float short_mv = board.short_circuit_a * board.shunt_ohm * 1000.0f + 0.01f;
  const auto within =
      std::ranges::count_if(kShortCircuitMv, [&](uint16_t mv) { return static_cast<float>(mv) <= short_mv; });
  out.u8(kScdThreshold, std::max(static_cast<int>(within) - 1, 0));
  out.u8(0x9287, 5);   // 60 µs.
  out.u8(0x9294, 30);  // Seconds before it tries again.
  // By default an over-current trip ends only when current flows the other way. These let it end at rest.
  out.u16(0x9288, 500);
  out.u16(0x928D, -500);
  out.u8(0x92AF, 5);
}

void add_temperature_limit(Writer &out, uint16_t address, float limit_c, float outwards, float hysteresis_k) {
  const auto degrees = [](float celsius) { return whole(std::round(celsius), -40, 120); };
  // Threshold, delay and recovery are neighbours; the first two make one entry.
  out.u16(address, static_cast<uint8_t>(degrees(limit_c + outwards * kMarginK)) + 256 * kTemperatureDelayS);
  out.u8(address + 2, degrees(limit_c - outwards * hysteresis_k));
}

float value_at(const Image &image, uint16_t address) {
  return static_cast<int16_t>(std::ranges::find(image, address, &Register::address)->value);
}

}  // namespace

Image make_image(const Board &board, const Settings &settings, const Layout &layout, bool emergency) {
  Writer out;
  add_measurement(out, board);
  add_switching(out, board, settings, layout);
  add_voltage_limits(out, settings, emergency);
  add_current_limits(out, board, settings);
  const float hysteresis_k = settings.temperature_hysteresis_c();
  add_temperature_limit(out, 0x929A, settings.charge_temperature_max_c(), 1.0f, hysteresis_k);
  add_temperature_limit(out, 0x929D, settings.discharge_temperature_max_c(), 1.0f, hysteresis_k);
  add_temperature_limit(out, 0x92A0, settings.mosfet_temperature_max_c(), 1.0f, 15.0f);
  add_temperature_limit(out, 0x92A6, settings.charge_temperature_min_c(), -1.0f, hysteresis_k);
  add_temperature_limit(out, 0x92A9, settings.discharge_temperature_min_c(), -1.0f, hysteresis_k);
  return out.image();
}

Limits limits_of(const Image &image, const Board &board) {
  const float amps_per_step = kShuntStepV / board.shunt_ohm;
  const float short_mv = kShortCircuitMv[static_cast<size_t>(value_at(image, kScdThreshold))];
  return {value_at(image, kCovThreshold) * kCellStepV,      value_at(image, kCuvThreshold) * kCellStepV,
          value_at(image, kOccThreshold) * amps_per_step,   value_at(image, kOcd1Threshold) * amps_per_step,
          -value_at(image, kOcd3Threshold) * kAmpsPerCount, short_mv / 1000.0f / board.shunt_ohm};
}

}  // namespace cw::bq
