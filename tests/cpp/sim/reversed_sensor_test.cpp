// A current sensor that is wired the wrong way round, and sound ones that must not be taken for it.
#include "packs.h"

using namespace cw;
using namespace cw::sim;
using namespace cw::test;

namespace {

struct Pack : Rig {
  explicit Pack(const PlantSpec &spec = {pack_16s(), Chemistry::kLfp, 100.0f})
      : Rig(spec, "chemistry=lfp,capacity_ah=100") {
    run(5);
  }

  bool warned() const { return bms().faults().severity(Fault::kCurrentReversed) == Severity::kWarning; }
  /// Says whether the warning stood at any moment.
  bool draw(float amps, float seconds = 10.0f) {
    plant.bus.load_a = amps;
    bool ever = false;
    run(seconds, kStepMs, [&] { ever = ever || warned(); });
    return ever;
  }
};

}  // namespace

TEST_CASE("a reversed current sensor is named after two steps of the load, and cleared by the first step once mended") {
  Pack pack;
  set(pack.plant, "sensor_gain", -1, "current");
  CHECK_FALSE(pack.draw(30));
  pack.draw(0);
  CHECK(pack.warned());
  CHECK(pack.outputs().charge_switch);
  CHECK(pack.outputs().discharge_switch);
  clear_faults(pack.plant);
  pack.draw(30);
  CHECK_FALSE(pack.warned());
}

TEST_CASE("a sensor that is known to be reversed does not close a blocked switch") {
  Pack pack;
  set(pack.plant, "sensor_gain", -1, "current");
  pack.draw(30);
  pack.draw(0);
  set(pack.plant, "discharge_switch_stuck_closed", 1);
  pack.bms().request_discharge(false);
  pack.draw(30);
  set(pack.plant, "discharge_switch_stuck_closed", 0);
  pack.run(0.2f);
  CHECK(pack.plant.current_a() == 0.0f);
}

TEST_CASE("slow sensors under a pulsing load are never taken for a reversed one") {
  for (const uint32_t period_ms : {100U, 1000U, 2900U}) {
    for (const float pulse_s : {0.5f, 1.0f, 1.5f, 2.9f, 3.1f, 4.0f, 7.0f}) {
      PlantSpec spec{pack_16s(), Chemistry::kLfp, 100.0f};
      spec.cell_sensor.period_ms = 3000 - period_ms;
      spec.current_sensor.period_ms = period_ms;
      Pack pack(spec);
      int warnings = 0;
      for (int i = 0; i < 30; i++) warnings += pack.draw(20.0f * static_cast<float>(i % 3), pulse_s) ? 1 : 0;
      CAPTURE(period_ms);
      CAPTURE(pulse_s);
      CHECK(warnings == 0);
    }
  }
}
