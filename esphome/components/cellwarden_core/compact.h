// Keeps small, much-used functions from being copied into every caller.
#pragma once

// Where floats are emulated, even a one-line function is larger than a call to it, and compilers misjudge that. Builds
// for speed, as on the PC, still inline these.
#ifdef __OPTIMIZE_SIZE__
#define CW_ONE_COPY __attribute__((noinline))
// The same for a function that reads only its arguments' values and constants. Callers then keep what they have loaded.
#define CW_FORMULA __attribute__((noinline, const))
#else
#define CW_ONE_COPY
#define CW_FORMULA
#endif
