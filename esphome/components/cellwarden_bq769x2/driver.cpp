#include "driver.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace cw::bq {
namespace {

// Direct commands.
constexpr uint8_t kSafetyStatusA = 0x03, kBatteryStatus = 0x12, kFirstCell = 0x14, kFirstPin = 0x6A, kFetStatus = 0x7F;
// Subcommands.
constexpr uint16_t kDeviceNumber = 0x0001, kShutdown = 0x0010, kFetEnable = 0x0022, kManufacturingStatus = 0x0057;
constexpr uint16_t kDaStatus5 = 0x0075, kActiveCells = 0x0083, kEnterUpdate = 0x0090, kExitUpdate = 0x0092;
constexpr uint16_t kFetControl = 0x0097;

constexpr uint32_t kBq76942 = 0x7694, kBq76952 = 0x7695;
constexpr uint32_t kUpdating = 0x0001, kWasReset = 0x0008;  // Battery Status.
constexpr uint32_t kFetsEnabled = 0x0010;                   // Manufacturing Status.
constexpr uint8_t kChargeFet = 0x01, kDischargeFet = 0x04, kPredischargeFet = 0x08;
constexpr uint32_t kDischargeOff = 0x03, kPrechargeOff = 0x08, kChargeOff = 0x04;  // FET_CONTROL.
constexpr size_t kCc3Offset = 20;
constexpr float kZeroCelsiusK = 273.15f;

/// Masks for Safety Status A, B and C.
using Trips = std::array<uint8_t, 3>;
constexpr Trips kOverloads = {0xE0, 0x00, 0x80}, kChargeTrips = {0x18, 0xD5, 0x00},
                kDischargeTrips = {0x04, 0xE6, 0x00};

constexpr uint64_t kWholeImage = (uint64_t{1} << kImageSize) - 1;
/// Two milliseconds for a subcommand, and one for the clock's tick.
constexpr uint32_t kPauseMs = 3, kAnswerMs = 100, kRetryMs = 250;
/// After programming, the chip needs two measurement loops before its readings mean anything.
constexpr uint32_t kFirstScanMs = 250;
constexpr uint32_t kLostMs = 1000;
/// Pre-discharge into a terminal that stays this low is a short, which would burn the resistor before it timed out.
constexpr float kShortedShare = 0.02f;
constexpr uint8_t kShortedSamples = 2;

constexpr uint64_t bit(unsigned index) { return uint64_t{1} << index; }

bool any_of(const Trips &status, const Trips &mask) {
  return (status[0] & mask[0]) != 0 || (status[1] & mask[1]) != 0 || (status[2] & mask[2]) != 0;
}

}  // namespace

void Driver::configure(const Bms &bms) {
  emergency_ = bms.status().emergency_left_ms > 0;
  const Image next = make_image(board_, bms.settings(), bms.layout(), emergency_);
  for (unsigned i = 0; i < kImageSize; i++) {
    if (next[i] != image_[i]) changed_ |= bit(i);
  }
  unchecked_ |= changed_;
  image_ = next;
}

void Driver::command(const Commands &commands) {
  switches_due_ = switches_due_ || commands.charge_switch != wanted_.charge_switch ||
                  commands.discharge_switch != wanted_.discharge_switch;
  bleed_due_ = bleed_due_ || commands.bleed != wanted_.bleed;
  wanted_ = commands;
}

void Driver::follow(const Bms &bms, const Commands &commands) {
  if (emergency_ != (bms.status().emergency_left_ms > 0)) configure(bms);
  command(commands);
  shorted_ = shorted_ && commands.discharge_switch;
}

void Driver::report(Bms &bms) const {
  bms.report(Fault::kProtectorUnverified, phase_ != Phase::kAbsent && !trusted_ && !inherited_);
  if (!board_.fets) return;
  if (inherited_) bms.ride_through();
  bms.report(Fault::kProtectorOvercurrent, any_of(safety_, kOverloads));
  bms.report(Fault::kProtectorBlocksCharge, any_of(safety_, kChargeTrips));
  bms.report(Fault::kProtectorBlocksDischarge, any_of(safety_, kDischargeTrips));
  bms.report(Fault::kPrechargeFailed, shorted_, 0, sample_.terminal_v);
}

bool Driver::poll(uint32_t dt_ms) {
  cycle_ms_ = add_ms(cycle_ms_, dt_ms);
  asked_ms_ = add_ms(asked_ms_, dt_ms);
  heard_ms_ = add_ms(heard_ms_, dt_ms);
  quiet_ms_ = subtract_ms(quiet_ms_, dt_ms);
  wait_ms_ = subtract_ms(wait_ms_, dt_ms);
  if (wait_ms_ > 0) return false;
  if (!work()) {
    question_.reset();
    wait_ms_ = kPauseMs;
    if (phase_ != Phase::kRunning || heard_ms_ >= kLostMs) {
      // Nothing is known about a chip that has been out of reach.
      phase_ = Phase::kAbsent;
      wait_ms_ = kRetryMs;
    }
  }
  return std::exchange(fresh_, false);
}

bool Driver::paced(bool sent) {
  wait_ms_ = kPauseMs;
  return sent;
}

bool Driver::work() {
  if (question_) return hear(*question_);
  if (phase_ == Phase::kAbsent) return ask({kDeviceNumber, 2});
  return phase_ == Phase::kRunning ? run() : program();
}

/// In order of urgency.
bool Driver::run() {
  if (switches_due_) return send_switches();
  if (bleed_due_) return send_bleed();
  if (shutdown_left_ > 0) {
    shutdown_left_--;
    return paced(link_.send(kShutdown));
  }
  if (voltages_due_) return read_voltages();
  if (cycle_ms_ >= kStepMs) return read_status();
  if (unchecked_ != 0) {
    checking_ = static_cast<uint8_t>(std::countr_zero(unchecked_));
    return ask({image_[checking_].address, image_[checking_].size});
  }
  if (wrong_ != 0 && quiet_ms_ == 0) {
    phase_ = Phase::kEntering;
    asked_ms_ = 0;
    programmings_++;
    return paced(link_.send(kEnterUpdate));
  }
  if (std::exchange(enable_due_, false)) return paced(link_.send(kFetEnable));
  return !std::exchange(mode_due_, false) || ask({kManufacturingStatus, 2});
}

/// The chip opens its MOSFETs and stops protecting for as long as this lasts.
bool Driver::program() {
  if (phase_ == Phase::kEntering) {
    uint8_t status = 0;
    if (!read_surely(kBatteryStatus, {&status, 1})) return false;
    // Leaving this mode clears the only sign of a reset.
    if ((status & kWasReset) != 0) wrong_ = kWholeImage;
    if ((status & kUpdating) != 0) phase_ = Phase::kWriting;
    if (phase_ == Phase::kEntering && asked_ms_ > kAnswerMs) {
      // A sealed chip stays as it is, and is never trusted.
      phase_ = Phase::kRunning;
      quiet_ms_ = kRetryMs;
    }
    return paced(true);
  }
  if (wrong_ != 0) {
    const auto index = static_cast<unsigned>(std::countr_zero(wrong_));
    wrong_ &= ~bit(index);
    unchecked_ |= bit(index);
    return paced(link_.send(image_[index].address, image_[index].value, image_[index].size));
  }
  phase_ = Phase::kRunning;
  quiet_ms_ = kFirstScanMs;
  return paced(link_.send(kExitUpdate));
}

bool Driver::ask(Question question) {
  question_ = question;
  asked_ms_ = 0;
  return paced(link_.send(question.subcommand));
}

bool Driver::hear(Question question) {
  Reply reply;
  const Answer answer = link_.collect(question.subcommand, question.size, reply);
  if (answer != Answer::kReady) return answer == Answer::kBusy && asked_ms_ <= kAnswerMs;
  question_.reset();
  heard_ms_ = 0;
  switch (question.subcommand) {
    case kDeviceNumber:
      return greet(unsigned_at(reply.data, 0, 2));
    case kManufacturingStatus:
      enable_due_ = trusted_ && (unsigned_at(reply.data, 0, 2) & kFetsEnabled) == 0;
      break;
    case kDaStatus5:
      // A reset in the middle of the cycle would have changed every scale.
      if (!check_for_reset()) return false;
      sample_.current_a = static_cast<float>(signed_at(reply.data, kCc3Offset)) * kAmpsPerCount;
      fresh_ = trusted_;
      break;
    default:
      check(unsigned_at(reply.data, 0, question.size));
  }
  return true;
}

bool Driver::greet(uint32_t device_number) {
  uint8_t fets = 0;
  const bool known = device_number == kBq76952 || (device_number == kBq76942 && board_.inputs < bit(10));
  if (!known || !link_.read(kFetStatus, {&fets, 1})) return false;
  phase_ = Phase::kRunning;
  inherited_ = (fets & kDischargeFet) != 0;
  if (!std::exchange(greeted_, true)) wanted_.discharge_switch = inherited_;
  trusted_ = voltages_due_ = false;
  unchecked_ = kWholeImage;
  wrong_ = 0;
  cycle_ms_ = kForeverMs;
  switches_due_ = bleed_due_ = true;
  return true;
}

void Driver::distrust(uint64_t wrong) {
  wrong_ |= wrong;
  switches_due_ = switches_due_ || trusted_ || inherited_;
  trusted_ = inherited_ = false;
}

void Driver::check(uint32_t value) {
  unchecked_ &= ~bit(checking_);
  changed_ &= ~bit(checking_);
  if (value != image_[checking_].value) distrust(bit(checking_));
  if (trusted_ || unchecked_ != 0 || wrong_ != 0) return;
  trusted_ = mode_due_ = switches_due_ = true;
  inherited_ = false;
}

bool Driver::send_switches() {
  const bool charge = trusted_ && wanted_.charge_switch;
  const bool discharge = !shorted_ && (trusted_ || inherited_) && wanted_.discharge_switch;
  const uint32_t off = kPrechargeOff | (charge ? 0 : kChargeOff) | (discharge ? 0 : kDischargeOff);
  switches_due_ = board_.fets && !paced(link_.send(kFetControl, off, 1));
  return !switches_due_;
}

bool Driver::send_bleed() {
  uint32_t inputs = 0;
  uint32_t cells = trusted_ ? wanted_.bleed : 0;
  for (unsigned i = 0; i < 16; i++) {
    if ((board_.inputs & bit(i)) == 0) continue;
    inputs |= (cells & 1U) << i;
    cells >>= 1U;
  }
  bleed_due_ = !paced(link_.send(kActiveCells, inputs, 2));
  return !bleed_due_;
}

/// Most part numbers have no CRC, and one flipped bit must not open the MOSFETs: two readings must agree.
bool Driver::read_surely(uint8_t command, std::span<uint8_t> bytes) {
  std::array<uint8_t, 5> buffer{};
  const auto again = std::span(buffer).first(bytes.size());
  return link_.read(command, bytes) && link_.read(command, again) && std::ranges::equal(bytes, again);
}

bool Driver::check_for_reset() {
  uint8_t status = 0;
  if (!read_surely(kBatteryStatus, {&status, 1})) return false;
  if ((status & (kUpdating | kWasReset)) != 0) {
    distrust(kWholeImage);
    unchecked_ = 0;
  }
  return true;
}

/// Starts a cycle. Commands are repeated in each, because the chip drops a damaged one in silence.
bool Driver::read_status() {
  cycle_ms_ = cycle_ms_ < 2 * kStepMs ? cycle_ms_ - kStepMs : 0;
  std::array<uint8_t, 5> safety{};
  uint8_t fets = 0;
  if (!check_for_reset() || !read_surely(kSafetyStatusA, safety) || !link_.read(kFetStatus, {&fets, 1})) return false;
  safety_ = trusted_ ? Trips{safety[0], safety[2], safety[4]} : Trips{};
  sample_.charge_on = (fets & kChargeFet) != 0;
  sample_.discharge_on = (fets & kDischargeFet) != 0;
  sample_.predischarging = (fets & kPredischargeFet) != 0;
  switches_due_ = bleed_due_ = true;
  if (!trusted_) return true;
  voltages_due_ = quiet_ms_ == 0;
  // One register a cycle is read back, for ever.
  audited_ = static_cast<uint8_t>((audited_ + 1) % kImageSize);
  unchecked_ |= bit(audited_);
  mode_due_ = mode_due_ || audited_ == 0;
  return true;
}

bool Driver::read_voltages() {
  voltages_due_ = false;
  std::array<uint8_t, 36> volts{};
  std::array<uint8_t, size_t{2} * kPinCount> kelvins{};
  if (!link_.read(kFirstCell, volts) || !link_.read(kFirstPin, kelvins)) return false;
  size_t cell = 0;
  for (size_t i = 0; i < 16; i++) {
    if ((board_.inputs & bit(i)) != 0) sample_.cell_v[cell++] = static_cast<float>(signed_at(volts, 2 * i)) * 0.001f;
  }
  sample_.stack_v = static_cast<float>(signed_at(volts, 32)) * kStackVoltsPerCount;
  sample_.terminal_v = static_cast<float>(signed_at(volts, 34)) * kStackVoltsPerCount;
  for (size_t i = 0; i < kPinCount; i++) {
    if (board_.pins[i] == PinUse::kUnused) continue;
    sample_.pin_c[i] = static_cast<float>(signed_at(kelvins, 2 * i)) * 0.1f - kZeroCelsiusK;
  }
  watch_predischarge();
  return ask({kDaStatus5, kCc3Offset + 2});
}

void Driver::watch_predischarge() {
  const bool low = sample_.predischarging && sample_.terminal_v < kShortedShare * sample_.stack_v;
  shorted_samples_ = low ? static_cast<uint8_t>(shorted_samples_ + 1) : 0;
  if (shorted_samples_ >= kShortedSamples) shorted_ = switches_due_ = true;
}

}  // namespace cw::bq
