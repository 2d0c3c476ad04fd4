// Our parsers, each behind a function that takes any bytes and aborts if a promise breaks. The tests give them seeded
// mutations of their samples; scripts/fuzz gives them to libFuzzer.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>
#include <string_view>
#include <vector>

namespace cw::fuzz {

using Bytes = std::vector<uint8_t>;

struct Target {
  const char *name;
  /// True where the parser took the input, so that a run can show that it got past the first check.
  bool (*run)(std::span<const uint8_t> bytes);
  std::vector<Bytes> (*samples)();
};

inline std::vector<Target> &targets() {
  static std::vector<Target> all;
  return all;
}

struct Registered {
  explicit Registered(Target target) { targets().push_back(target); }
};

inline void promise(bool kept) {
  if (!kept) std::abort();
}

inline Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

}  // namespace cw::fuzz
