#include <doctest/doctest.h>

#include <random>
#include <string>

#include "targets.h"

using namespace cw::fuzz;

namespace {

void mutate(Bytes &bytes, std::mt19937 &random) {
  if (bytes.empty()) bytes.push_back(0);
  const auto at = bytes.begin() + static_cast<std::ptrdiff_t>(random() % bytes.size());
  switch (random() % 6) {
    case 0:
      *at ^= 1U << (random() % 8);
      break;
    case 1:
      *at = static_cast<uint8_t>(random());
      break;
    case 2:
      bytes.insert(at, bytes[random() % bytes.size()]);
      break;
    case 3:
      bytes.erase(at);
      break;
    case 4:
      std::fill_n(at, std::min<std::ptrdiff_t>(4, bytes.end() - at), 0xFF);  // As a float, NaN.
      break;
    default:
      bytes.erase(at, bytes.end());
  }
}

}  // namespace

TEST_CASE("every parser keeps its promises on mutated input") {
  for (const Target &target : targets()) {
    CAPTURE(std::string(target.name));
    const std::vector<Bytes> samples = target.samples();
    std::mt19937 random(1);
    int taken = 0;
    constexpr int kRuns = 4000;
    for (int i = 0; i < kRuns; i++) {
      Bytes bytes = samples[i % samples.size()];
      for (unsigned count = 1 + random() % 3; count > 0; count--) mutate(bytes, random);
      taken += target.run(bytes);
    }
    CHECK(taken > 0);
    CHECK(taken < kRuns);
  }
}
