// libFuzzer's entry. CELLWARDEN_FUZZ_TARGET names the parser; without it, the program writes each parser's samples
// into a folder of that name and lists the names.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>

#include "tests/cpp/fuzz/targets.h"

namespace {

const cw::fuzz::Target *chosen = nullptr;

void write_samples(const cw::fuzz::Target &target) {
  const std::filesystem::path folder = target.name;
  std::filesystem::create_directories(folder);
  int number = 0;
  for (const cw::fuzz::Bytes &sample : target.samples()) {
    std::ofstream(folder / std::to_string(number++), std::ios::binary) << std::string(sample.begin(), sample.end());
  }
  std::puts(target.name);
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int * /*argc*/, char *** /*argv*/) {
  const char *name = std::getenv("CELLWARDEN_FUZZ_TARGET");
  for (const cw::fuzz::Target &target : cw::fuzz::targets()) {
    if (name == nullptr) write_samples(target);
    if (name != nullptr && std::string_view(name) == target.name) chosen = &target;
  }
  if (chosen == nullptr) std::exit(name == nullptr ? 0 : 2);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  chosen->run({data, size});
  return 0;
}
