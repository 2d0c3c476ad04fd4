// Shunt monitors, an ADS1115, two displays and a Daly BMS, at the level of their data sheets' registers and frames.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <functional>
#include <numeric>
#include <string>
#include <utility>

#include "esphome/components/cellwarden_sim/plant.h"
#include "i2c_chip.h"
#include "virtual_time.h"

namespace cw::emulator {

/// Big-endian registers behind a pointer.
class RegisterChip : public I2cChip {
 public:
  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> in) override {
    if (!out.empty()) pointer_ = out[0] & 0x3F;
    if (out.size() == 3) write(pointer_, static_cast<uint16_t>(out[1] << 8 | out[2]));
    const long value = in.empty() ? 0 : read(pointer_);
    for (size_t i = 0; i < in.size(); i++) in[i] = static_cast<uint8_t>(value >> 8 * (in.size() - 1 - i));
    return true;
  }

 protected:
  static long counts(double value, double step, long most) {
    return std::clamp(std::lround(value / step), -most, most);
  }
  virtual void write(int address, uint16_t value) = 0;
  virtual long read(int address) = 0;

  std::array<uint16_t, 64> registers_{};
  int pointer_ = 0;
};

/// An INA219, INA226, INA228, or channel 2 of an INA3221. Its current register follows its calibration register.
class Ina final : public RegisterChip {
 public:
  explicit Ina(int model) : model_(model) { reset(); }

  float shunt_v = 0, bus_v = 0;

  void reset() override {
    registers_.fill(0);
    registers_[0] = model_ == 219 ? 0x399F : model_ == 226 ? 0x4127 : model_ == 3221 ? 0x7127 : 0;
    if (model_ != 228) return;
    registers_[1] = 0xFB68;
    registers_[2] = 0x1000;
    registers_[0x3E] = 0x5449;
    registers_[0x3F] = 0x2281;
  }

 private:
  void write(int address, uint16_t value) override {
    registers_[address] = value;
    if (address == 0 && (value & 0x8000)) reset();
  }
  long read(int address) override {
    if (model_ == 219 && address == 2) return counts(bus_v, 0.004, 8000) * 8;
    if (model_ == 219 && address == 4) return counts(shunt_v, 10e-6, 32000) * registers_[5] / 4096;
    if (model_ == 226 && address == 2) return counts(bus_v, 0.00125, 32767);
    if (model_ == 226 && address == 4) return counts(shunt_v, 2.5e-6, 32767) * registers_[5] / 2048;
    if (model_ == 228 && address == 5) return counts(bus_v, 195.3125e-6, 524287) * 16;
    if (model_ == 228 && address == 7) return counts(shunt_v, 312.5e-9, 524287) * 4096 / registers_[2] * 16;
    if (model_ == 3221 && address == 3) return counts(shunt_v, 40e-6, 4095) * 8;
    return registers_[address];
  }

  int model_;
};

/// Single-shot, at 860 samples a second. Until a conversion ends, its register holds the one before.
class Ads1115 final : public RegisterChip {
 public:
  explicit Ads1115(std::function<float(int)> input_v) : input_v_(std::move(input_v)) { reset(); }
  void reset() override { registers_ = {0, 0x8583, 0x8000, 0x7FFF}; }

 private:
  void write(int address, uint16_t value) override {
    registers_[address] = value;
    if (address != 1 || !(value & 0x8000)) return;
    const int input = value >> 12 & 7;
    const float volts = input == 3 ? input_v_(2) - input_v_(3) : input_v_(input - 4);
    const double full_scale_v = std::array{6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256}[value >> 9 & 7];
    result_ = static_cast<uint16_t>(counts(volts, full_scale_v / 32768, 32767));
    ready_at_us_ = now_us() + 1200;
  }
  long read(int address) override {
    const bool ready = now_us() >= ready_at_us_;
    if (ready) registers_[0] = result_;
    return address == 1 ? (registers_[1] & 0x7FFF) | (ready ? 0x8000 : 0) : registers_[address];
  }

  std::function<float(int)> input_v_;
  uint64_t ready_at_us_ = 0;
  uint16_t result_ = 0;
};

/// An SSD1306. It counts the lit pixels of the last frame.
class Oled final : public I2cChip {
 public:
  int lit = 0;

  void reset() override { lit = 0; }
  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> /*in*/) override {
    if (out.size() == 2 && out[0] == 0x00 && out[1] == 0x21) lit = 0;
    for (size_t i = 1; i < out.size() && out[0] == 0x40; i++) lit += std::popcount(out[i]);
    return true;
  }
};

/// An HD44780 of 20 by 4 characters behind a PCF8574.
class Lcd final : public I2cChip {
 public:
  std::string line(int row) const { return memory_.substr(std::array{0x00, 0x40, 0x14, 0x54}[row], 20); }

  void reset() override { *this = {}; }
  bool transfer(std::span<const uint8_t> out, std::span<uint8_t> /*in*/) override {
    for (const uint8_t pins : out) {
      if (std::exchange(enabled_, (pins & 0x04) != 0) && !enabled_) latch(pins >> 4, (pins & 0x01) != 0);
    }
    return true;
  }

 private:
  void latch(int nibble, bool data) {
    if (!four_bits_) {
      four_bits_ = nibble == 2;
    } else if (high_ < 0) {
      high_ = nibble;
    } else if (const int byte = std::exchange(high_, -1) << 4 | nibble; data) {
      memory_[cursor_++ & 0x7F] = static_cast<char>(byte);
    } else if (byte & 0x80) {
      cursor_ = byte & 0x7F;
    }
  }

  std::string memory_ = std::string(128, ' ');
  int high_ = -1, cursor_ = 0;
  bool enabled_ = false, four_bits_ = false;
};

/// Answers one 13-byte question of a Daly BMS's serial protocol.
inline void answer_as_daly(std::span<const uint8_t> question, const sim::Plant &plant, std::deque<uint8_t> &wire) {
  const auto send = [&](std::array<long, 8> data) {
    std::array<uint8_t, 13> frame{0xA5, 0x01, question[2], 0x08};
    std::ranges::transform(data, frame.begin() + 4, [](long byte) { return static_cast<uint8_t>(byte); });
    frame[12] = static_cast<uint8_t>(std::accumulate(frame.begin(), frame.end(), 0));
    wire.insert(wire.end(), frame.begin(), frame.end());
  };
  const long volts = std::lround(plant.pack_v() * 10);
  const long amps = 30000 + std::lround(plant.current_a() * 10);
  const long soc = std::lround(plant.soc() * 1000);
  const long celsius = 40 + std::lround(plant.probe_c(0));
  if (question[2] == 0x90) send({volts >> 8, volts, 0, 0, amps >> 8, amps, soc >> 8, soc});
  if (question[2] == 0x92) send({celsius, 1, celsius, 1});
  if (question[2] == 0x93) send({0, 1, 1});
  if (question[2] == 0x91 || question[2] == 0x94 || question[2] == 0x96) send({});
  for (int first = 0; question[2] == 0x95 && first < plant.series(); first += 3) {
    const auto mv = [&](int i) {
      return first + i < plant.series() ? std::lround(plant.cells[first + i].voltage_v * 1000) : 0;
    };
    send({first / 3 + 1, mv(0) >> 8, mv(0), mv(1) >> 8, mv(1), mv(2) >> 8, mv(2)});
  }
}

}  // namespace cw::emulator
