// A BQ76952 at the level of its registers, after its technical reference manual (SLUUBY2). It shares no constant with
// the driver. Not modelled: sleep, permanent failures, latching protections, OTP and the comparators' tolerances.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "i2c_chip.h"

namespace cw::emulator {

class Bq769x2Chip final : public I2cChip {
 public:
  Bq769x2Chip() { reset(); }

  // The outside world.
  std::array<float, 16> input_v{};
  std::array<float, 9> pin_c{25, 25, 25, 25, 25, 25, 25, 25, 25};
  float shunt_v = 0, pack_pin_v = 0;
  bool charge_fet = false, discharge_fet = false, predischarge_fet = false;
  uint16_t balancing = 0;
  // The part.
  uint16_t device_number = 0x7695;
  bool crc = false, sealed = false, shut_down = false;
  int stuck_address = 0;  ///< A byte of data memory that ignores writes.

  /// A clock finer than the steps of `advance`, where there is one.
  uint64_t (*clock_us)() = nullptr;

  uint8_t &memory(int address) { return memory_.at(address - kMemory); }
  int u16(int address) { return memory(address) | memory(address + 1) << 8; }

  void reset() override {
    memory_.fill(0);
    for (const auto &[address, value] : kDefaults) {
      memory(address) = static_cast<uint8_t>(value);
      if (value > 0xFF) memory(address + 1) = static_cast<uint8_t>(value >> 8);
    }
    was_reset_ = true;
    shut_down = fets_enabled_ = false;
    restart();
  }

  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) override {
    if (shut_down || out.empty()) return !shut_down;
    std::vector<uint8_t> data;
    for (size_t i = 1; i < out.size(); i += crc ? 2 : 1) {
      const auto expected = i == 1 ? crc8({0x10, out[0], out[1]}) : crc8({out[i]});
      if (crc && (i + 1 == out.size() || out[i + 1] != expected)) return false;
      data.push_back(out[i]);
    }
    silent_ms_ = 0;
    if (clock_us != nullptr) busy_ms_ = clock_us() < free_at_us_ ? 1 : 0;
    write(out[0], data);
    for (size_t i = 0; i < in.size(); i++) {
      const uint8_t byte = read(out[0] + static_cast<int>(crc ? i / 2 : i));
      in[i] = !crc || i % 2 == 0 ? byte : i == 1 ? crc8({0x10, out[0], 0x11, byte}) : crc8({byte});
    }
    return true;
  }

  void advance(uint32_t dt_ms) {
    busy_ms_ -= std::min(busy_ms_, dt_ms);
    silent_ms_ += dt_ms;
    balanced_ms_ += dt_ms;
    if (balanced_ms_ >= 1000U * memory(0x9339) || shut_down) balancing = 0;
    running_ms_ = updating_ ? 0 : running_ms_ + dt_ms;
    if (running_ms_ >= 120) measure();
    if (!updating_) protect(dt_ms);
    drive(dt_ms);
  }

 private:
  static constexpr int kMemory = 0x9180;
  static constexpr std::pair<int, int> kDefaults[] = {
      {0x91A8, 0x41F2}, {0x91AA, 0x40EF}, {0x9234, 0x2982}, {0x9261, 0x88}, {0x9265, 0x98},   {0x9266, 0xD5},
      {0x9267, 0x56},   {0x9269, 0xE4},   {0x926A, 0xE6},   {0x926B, 0xE2}, {0x9273, 500},    {0x9275, 50},
      {0x9276, 74},     {0x9278, 86},     {0x9279, 74},     {0x927B, 2},    {0x927C, 2},      {0x9280, 2},
      {0x9281, 4},      {0x9282, 4},      {0x9283, 1},      {0x9287, 2},    {0x9288, 0xFF38}, {0x928D, 200},
      {0x9294, 5},      {0x92AF, 3},      {0x92B2, 60},     {0x92FD, 0x07}, {0x9303, 0x05},   {0x9307, 80},
      {0x9308, 0x0D},   {0x930E, 5},      {0x930F, 50},     {0x9339, 20},   {0x933A, 1},      {0x9343, 0x40}};

  static uint8_t crc8(std::initializer_list<uint8_t> bytes) {
    unsigned remainder = 0;
    for (const uint8_t byte : bytes) {
      remainder ^= byte;
      for (int i = 0; i < 8; i++) remainder = remainder & 0x80 ? remainder << 1 ^ 0x107 : remainder << 1;
    }
    return static_cast<uint8_t>(remainder);
  }
  float i8(int address) { return static_cast<int8_t>(memory(address)); }
  float i16(int address) { return static_cast<int16_t>(u16(address)); }
  void put(int command, float value) {
    const auto count = static_cast<uint16_t>(std::lround(std::clamp(value, -32768.0f, 32767.0f)));
    direct_[command] = static_cast<uint8_t>(count);
    direct_[command + 1] = static_cast<uint8_t>(count >> 8);
  }

  void restart() {
    updating_ = charge_fet = discharge_fet = predischarge_fet = false;
    direct_.fill(0);
    timers_ms_.fill(0);
    host_off_ = memory(0x9308) & 0x20 ? 0x0F : 0;
    balancing = 0;
    running_ms_ = 0;
  }

  uint8_t read(int command) {
    if (command == 0x12) return (updating_ ? 0x01 : 0) | (was_reset_ ? 0x08 : 0);
    if (command == 0x13) return sealed ? 0x03 : 0x01;
    if (command == 0x7F) return (charge_fet ? 1 : 0) | (discharge_fet ? 4 : 0) | (predischarge_fet ? 8 : 0);
    if (busy_ms_ > 0 && command >= 0x3E && command <= 0x61) return 0xFF;
    return command < 0x80 ? direct_[command] : 0xFF;
  }

  uint8_t checksum(int size) const {
    unsigned sum = 0;
    for (int i = 0x3E; i < 0x40 + size; i++) sum += direct_[i];
    return static_cast<uint8_t>(~sum);
  }

  void write(int command, const std::vector<uint8_t> &data) {
    const int end = command + static_cast<int>(data.size());
    if (data.empty() || command < 0x3E || end > 0x62 || busy_ms_ > 0) return;
    std::ranges::copy(data, direct_.begin() + command);
    const int subcommand = direct_[0x3E] | direct_[0x3F] << 8;
    const int size = direct_[0x61] - 4;
    if (end == 0x40) execute(subcommand);
    if (end == 0x62 && size > 0 && size <= 32 && direct_[0x60] == checksum(size)) store(subcommand, size);
    if (end != 0x40 && end != 0x62) return;
    busy_ms_ = 2;
    if (clock_us != nullptr) free_at_us_ = clock_us() + 2000;
  }

  void execute(int subcommand) {
    int size = 2;
    if (subcommand == 0x0001) put(0x40, device_number);
    if (subcommand == 0x0057) put(0x40, fets_enabled_ ? 0x50 : 0x40);
    if (subcommand == 0x0022 && !sealed) fets_enabled_ = !fets_enabled_;
    if (subcommand == 0x0090 && !sealed) updating_ = true;
    if (subcommand == 0x0010) shut_down = true;
    if (subcommand == 0x0092 && updating_) {
      was_reset_ = false;
      restart();
    }
    if (subcommand == 0x0075) {
      size = 32;
      std::copy_n(&direct_[0x3A], 2, &direct_[0x40 + 20]);
    }
    if (subcommand >= kMemory && subcommand < 0x9380 && !sealed) {
      size = 32;
      std::copy_n(&memory(subcommand), 32, &direct_[0x40]);
    }
    direct_[0x60] = checksum(size);
    direct_[0x61] = static_cast<uint8_t>(size + 4);
  }

  void store(int subcommand, int size) {
    if (subcommand == 0x0097 && (memory(0x9308) & 0x04)) host_off_ = direct_[0x40];
    if (subcommand == 0x0083) {
      const auto cells = static_cast<uint16_t>(direct_[0x40] | direct_[0x41] << 8);
      if (std::popcount(cells) <= memory(0x933A)) balancing = cells;
      balanced_ms_ = 0;
    }
    for (int i = 0; updating_ && subcommand >= kMemory && subcommand < 0x9380 && i < size; i++) {
      if (subcommand + i != stuck_address) memory(subcommand + i) = direct_[0x40 + i];
    }
  }

  float current_ma() {
    const auto gain = std::bit_cast<float>(static_cast<uint32_t>(u16(0x91AA)) << 16 | u16(0x91A8));
    return shunt_v / (1.24f / 5 / 32768) * gain;
  }
  float user_amp_ma() { return std::array{0.1f, 1.0f, 10.0f, 100.0f}[memory(0x9303) & 3]; }
  float stack_v() const {
    float sum = 0;
    for (const float volts : input_v) sum += volts;
    return sum;
  }

  void measure() {
    const float user_volt = memory(0x9303) & 4 ? 0.01f : 0.001f;
    for (int i = 0; i < 16; i++) put(0x14 + 2 * i, input_v[i] * 1000);
    put(0x34, stack_v() / user_volt);
    put(0x36, pack_pin_v / user_volt);
    put(0x3A, current_ma() / user_amp_ma());
    for (int i = 0; i < 9; i++) put(0x6A + 2 * i, (memory(0x92FA + i) & 3) == 3 ? (pin_c[i] + 273.15f) * 10 : 0);
  }

  /// `group` is 0 to 2 for Safety Status A to C.
  void watch(int group, int bit, bool beyond, float delay_s, bool recovered, uint32_t dt_ms, float recovery_s = -1) {
    uint8_t &status = direct_[0x03 + 2 * group];
    uint32_t &timer_ms = timers_ms_[8 * group + bit];
    if (!(memory(0x9261 + group) >> bit & 1)) return;
    const bool tripped = status >> bit & 1;
    if (tripped) delay_s = recovery_s < 0 ? memory(0x92AF) : recovery_s;
    timer_ms = (tripped ? recovered : beyond) ? timer_ms + dt_ms : 0;
    if (timer_ms == 0 || static_cast<float>(timer_ms) < delay_s * 1000) return;
    status ^= 1 << bit;
    timer_ms = 0;
  }

  void watch_temperature(int bit, int address, int pin_setting, float sign, uint32_t dt_ms) {
    float worst = -1000;
    for (int i = 0; i < 9; i++) {
      if (memory(0x92FA + i) == pin_setting) worst = std::max(worst, sign * pin_c[i]);
    }
    watch(1, bit, worst >= sign * i8(address), memory(address + 1), worst <= sign * i8(address + 2), dt_ms);
  }

  void protect(uint32_t dt_ms) {
    float high = 0;
    float low = 10;
    for (int i = 0; i < 16; i++) {
      if (u16(0x9304) != 0 && !(u16(0x9304) >> i & 1)) continue;
      high = std::max(high, input_v[i] / 0.0506f);
      low = std::min(low, input_v[i]);
    }
    low /= 0.0506f;
    const auto delay = [](int setting) { return 0.0033f * static_cast<float>(2 + setting); };
    constexpr std::array<float, 16> kShortMv{10, 20, 40, 60, 80, 100, 125, 150, 175, 200, 250, 300, 350, 400, 450, 500};
    const float mv = shunt_v * 1000;
    const float ma = current_ma();
    watch(0, 2, low <= i8(0x9275), delay(u16(0x9276)), low > i8(0x9275) + i8(0x927B), dt_ms);
    watch(0, 3, high >= i8(0x9278), delay(u16(0x9279)), high < i8(0x9278) - i8(0x927C), dt_ms);
    watch(0, 4, mv > 2 * i8(0x9280), delay(memory(0x9281)), ma <= i16(0x9288), dt_ms);
    watch(0, 5, -mv > 2 * i8(0x9282), delay(memory(0x9283)), ma >= i16(0x928D), dt_ms);
    watch(0, 7, -mv > kShortMv[memory(0x9286) & 15], 0, true, dt_ms, memory(0x9294));
    watch(2, 7, ma <= i16(0x928A) * user_amp_ma(), memory(0x928C), ma >= i16(0x928D), dt_ms);
    const bool silent = silent_ms_ >= 1000U * u16(0x92B2);
    watch(2, 1, silent, 0, !silent, dt_ms, 0);
    watch_temperature(0, 0x92A6, 0x07, -1, dt_ms);
    watch_temperature(1, 0x92A9, 0x07, -1, dt_ms);
    watch_temperature(4, 0x929A, 0x07, 1, dt_ms);
    watch_temperature(5, 0x929D, 0x07, 1, dt_ms);
    watch_temperature(7, 0x92A0, 0x0F, 1, dt_ms);
  }

  bool blocked(int masks) {
    return (direct_[0x03] & memory(masks)) || (direct_[0x05] & memory(masks + 1)) ||
           (direct_[0x07] & memory(masks + 2));
  }

  void drive(uint32_t dt_ms) {
    const int options = memory(0x9308);
    const bool active = fets_enabled_ && !updating_ && !shut_down && (options & 0x08) && running_ms_ >= 120;
    const bool discharge = active && !(host_off_ & 0x01) && !blocked(0x9269);
    const bool charge = active && !(host_off_ & 0x04) && !blocked(0x9265);
    const bool wants_predischarge = discharge && !discharge_fet && (options & 0x10) && !(host_off_ & 0x02);
    predischarge_ms_ = wants_predischarge ? predischarge_ms_ + dt_ms : 0;
    predischarge_fet = wants_predischarge && stack_v() - pack_pin_v > 0.01f * static_cast<float>(memory(0x930F)) &&
                       (memory(0x930E) == 0 || predischarge_ms_ < 10U * memory(0x930E));
    // In series, a MOSFET that is off turns on to spare its body diode.
    const float diode_ma = active && (options & 0x01) ? current_ma() / i16(0x9273) : 0;
    discharge_fet = (discharge && !predischarge_fet) || (charge && diode_ma > 1);
    charge_fet = charge || (discharge && diode_ma < -1);
  }

  std::array<uint8_t, 0x280> memory_{};
  std::array<uint8_t, 0x80> direct_{};
  std::array<uint32_t, 24> timers_ms_{};
  uint32_t busy_ms_ = 0, silent_ms_ = 0, balanced_ms_ = 0, running_ms_ = 0, predischarge_ms_ = 0;
  uint64_t free_at_us_ = 0;
  int host_off_ = 0;
  bool updating_ = false, was_reset_ = true, fets_enabled_ = false;
};

}  // namespace cw::emulator
