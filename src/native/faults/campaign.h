// Plays one story against the real controller, which may first be damaged to show that the checker notices.
#pragma once

#include <optional>

#include "checker.h"

namespace campaign {

enum class Damage : uint8_t {
  kNone,
  kNeverTrips,  ///< Of one fault, as are the next four.
  kTripsLate,   ///< By three steps.
  kNeverReleases,
  kNoHysteresis,     ///< No release level, no release delay.
  kHairTrigger,      ///< It trips at its release level.
  kNoGuard,          ///< Nothing switches the outputs off in a stall.
  kBlindSparing,     ///< It closes blocked MOSFETs by a current reading of the wrong sign.
  kEagerStart,       ///< Its switches are on from the start.
  kCrowdedBleeders,  ///< It ignores the board's limits on bleeders.
  kUnsavedTotals,    ///< Totals are published ahead of flash.
};

struct Sabotage {
  Damage damage = Damage::kNone;
  cw::Fault fault{};
};

/// `trace`, where given, gets a line for each event and for each change of a decision.
Outcome play(const Story &story, Sabotage sabotage = {}, std::vector<std::string> *trace = nullptr);

}  // namespace campaign
