// Keeps small, much-used functions from being copied into every caller.
#pragma once

// Where floats are emulated, even a one-line function is larger than a call to it, and compilers misjudge that. Builds
// for speed, as on the PC, still inline these.
#ifdef __OPTIMIZE_SIZE__
#define CW_ONE_COPY __attribute__((noinline))
#else
#define CW_ONE_COPY
#endif
