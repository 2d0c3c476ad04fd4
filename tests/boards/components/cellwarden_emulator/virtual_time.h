// The program's clock, which moves only when the program waits. Hours pass in seconds, and a loaded machine changes
// no result.
#pragma once

#include <cstdint>

namespace cw::emulator {

uint64_t now_us();
/// From the main thread. The board lives through that time, and so does the hub's guard unless it is dead too.
void pass_us(uint64_t duration_us, bool guard_runs = true);

}  // namespace cw::emulator
