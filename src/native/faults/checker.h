// Watches a story from outside the controller. docs/simulator.md lists its rules, and what it excuses.
#pragma once

#include <array>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "esphome/components/cellwarden_sim/rig.h"
#include "frozen.h"
#include "promises.h"
#include "story.h"

namespace campaign {

struct Violation {
  std::string rule, detail;
  uint64_t time_ms;
};

struct Outcome {
  std::vector<Violation> violations;  ///< The first of each rule.
  std::set<std::string> trips;
  /// Why a cell passed an absolute limit, or current a blocked direction, with no blame on the controller.
  std::set<std::string> excuses;
  uint64_t steps = 0;
  bool healthy = false;
};

class Checker {
 public:
  Checker(const Story &story, const cw::sim::Rig &rig) : story_(story), rig_(rig), plant_(rig.plant) {}

  /// After the plant has run for `dt_ms`, whether or not the controller did.
  void watch_plant(uint32_t dt_ms, bool stalled);
  /// After `watch_plant`, where the controller has taken a step of `dt_ms`.
  void watch_controller(uint32_t dt_ms);
  void watch_totals(const cw::Totals &totals);
  /// After everything has been mended, and has had time to release.
  void expect_recovery();

  /// The controller starts, or resumes after a gap.
  void note_start(bool afresh);
  /// A person has changed something, so a switch may move.
  void note_command() { openings_ = {}; }
  /// A person has asked for a hold, so the block that follows at once is the command itself.
  void note_hold() { hold_asked_ = true; }
  /// The load or a fault has changed. A MOSFET that spares its diode must follow, however often that happens.
  void note_change() {
    for (Openings &openings : openings_) openings.switches.clear();
  }
  /// The controller is not told how long a guarded gap was, so emergency discharge keeps the time that it had left.
  void note_gap(uint32_t length_ms) {
    if (emergency_until_ms_ + length_ms > plant_.time_ms) emergency_until_ms_ += length_ms;
  }
  /// A sound reading may be past a new limit that the true value has only just left.
  void note_new_limits() { new_limits_ms_ = plant_.time_ms; }
  void note_emergency(float seconds) { emergency_until_ms_ = plant_.time_ms + cw::to_ms(seconds); }

  Outcome outcome;

 private:
  struct Way {
    float sign;
    const char *name;
    uint32_t beyond_ms = 0, hot_ms = 0;  ///< Driven past an absolute limit.
    uint32_t leak_ms = 0;                ///< Flowing while it is not allowed.
    uint32_t leak_grace_ms = 0;          ///< A sensor that is mended meanwhile does not shorten it.
    uint32_t open_ms = 0;
    bool allowed = false, switch_on = false;
  };
  struct Openings {
    std::deque<uint64_t> blocks, switches;
  };
  struct Clock {
    uint32_t beyond_ms = 0;
    uint32_t excused_ms = 0;
    uint64_t near_until_ms = 0;  ///< A trip before this time has a true cause.
    bool tripped = false;
  };

  void violate(const char *rule, const std::string &detail);
  // In limits.cpp: what happens to the cells.
  bool driven(const Way &way) const;
  bool stuck(const Way &way) const;
  void check_voltage_limit(Way &way, uint32_t dt_ms, bool stalled);
  void check_heat_limit(Way &way, uint32_t dt_ms, bool stalled);
  void check_leak(Way &way, uint32_t dt_ms, bool stalled);
  void check_bleeders();
  // In checker.cpp: what the controller decides.
  void check_promise(const Promise &promise, Clock &clock, const Scene &scene, uint32_t dt_ms);
  void check_cause(const Promise &promise, Clock &clock, const Scene &scene);
  void check_chatter(Way &way, Openings &openings, const cw::Path &path, bool switch_on);
  uint32_t current_lag_ms();
  uint32_t bleeding_allowance_ms(Sense sense) const;
  float tolerance(Sense sense) const;
  bool sensors_sound() const;

  const Story &story_;
  const cw::sim::Rig &rig_;
  const cw::sim::Plant &plant_;
  View truth_, published_;
  FrozenEvidence frozen_;
  std::array<Way, 2> ways_{{{1.0f, "charge"}, {-1.0f, "discharge"}}};
  std::array<Openings, 2> openings_;
  std::vector<Clock> clocks_{promises().size()};
  std::array<uint64_t, cw::kMaxCells> bled_until_ms_{};  ///< A cell's readings may carry bleeding until then.
  cw::Totals totals_;
  uint64_t started_ms_ = 0, emergency_until_ms_ = 0, unsound_until_ms_ = 0;
  uint64_t bleeding_until_ms_ = 0, new_limits_ms_ = 0, current_sampled_ms_ = 0;
  uint32_t unwatched_ms_ = 0, current_gap_ms_ = 0;
  uint32_t stalled_turn_ms_ = 0;  ///< A stall since the last step has kept bleeders on for this long.
  bool stepped_ = false, scanned_ = false, riding_ = false, hold_asked_ = false;
};

}  // namespace campaign
