#include <doctest/doctest.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "esphome/components/cellwarden_sd_log/recorder.h"
#include "esphome/components/cellwarden_sd_log/writer.h"

using namespace cw;
using namespace cw::sd_log;
namespace fs = std::filesystem;

namespace {

constexpr uint32_t kNoon = 1797854400;  // 2026-12-21T12:00:00Z
const std::string kHeader =
    "time_s,timestamp,current_a,voltage_v,cell1_v,cell2_v,mosfet_temperature_c,temperature_c,temperature2_c,soc_pct,"
    "charge_allowed,discharge_allowed,event";

Layout two_cells() {
  return {.series = 2, .probe_count = 3, .probe_roles = {ProbeRole::kMosfet, ProbeRole::kCell, ProbeRole::kCell}};
}

std::string field(std::string row, int index) {
  for (; index > 0; index--) row.erase(0, row.find(',') + 1);
  return row.substr(0, row.find(','));
}

struct Logger : Card {
  explicit Logger(const Layout &layout = two_cells()) : bms(layout), writer(queue, *this, layout) {
    REQUIRE(mkdtemp(folder.data()) != nullptr);
    REQUIRE(bms.apply("chemistry=lfp,capacity_ah=100").accepted());
    readings.cell_v.fill({3.3f, 0});
    readings.temperature_c.fill({20.0f, 0});
    readings.current_a = {-2.0f, 0};
  }
  virtual ~Logger() { fs::remove_all(folder); }

  const char *mount() override {
    mounts++;
    return inserted ? folder.c_str() : nullptr;
  }
  void unmount() override {}

  void run(int steps, uint32_t dt_ms = kStepMs) {
    for (int i = 0; i < steps; i++) {
      bms.step(readings, dt_ms);
      if (recorder.advance(bms.status().pack.current_a, dt_ms)) recorder.write_row(bms, clock);
    }
  }
  std::vector<std::string> lines(const std::string &name = "2026-12-21.csv") const {
    std::ifstream file(folder + "/" + name);
    std::vector<std::string> found;
    for (std::string line; std::getline(file, line);) found.push_back(line);
    return found;
  }
  void put(const std::string &name, const std::string &text) const { std::ofstream(folder + "/" + name) << text; }
  long files() const { return std::distance(fs::directory_iterator(folder), fs::directory_iterator()); }

  std::string folder = (fs::temp_directory_path() / "sd_log_XXXXXX").string();
  bool inserted = true;
  int mounts = 0;
  WallClock clock{kNoon, 0};
  Readings readings;
  Bms bms;
  RowQueue queue;
  Recorder recorder{queue, 1000};
  Writer writer;
};

/// While it lives, no file may grow past `bytes`, and a write across that size is cut short.
struct FullCard {
  explicit FullCard(rlim_t bytes) {
    std::signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{bytes, before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~FullCard() { setrlimit(RLIMIT_FSIZE, &before); }
  rlimit before{};
};

CardState drain_into_full_card(Logger &log, rlim_t bytes) {
  const FullCard full(bytes);
  return log.writer.drain();
}

}  // namespace

TEST_CASE("a row has the project's columns, and a MOSFET's probe is not taken for a cell's") {
  Logger log;
  log.readings.temperature_c[0].value = 61.0f;
  log.run(1);
  REQUIRE(log.bms.gauge().set_soc(50.0f).accepted());
  log.run(9);
  CHECK(log.writer.drain() == CardState::kOk);
  REQUIRE(log.lines().size() == 2);
  CHECK(log.lines()[0] == kHeader);
  CHECK(log.lines()[1] == "1.000,2026-12-21T12:00:00+00:00,-2,6.6,3.3,3.3,61,20,20,50,1,1,");
}

TEST_CASE("current is the mean since the last row, so a pulse between rows keeps its charge") {
  Logger log;
  log.readings.current_a.value = 0.0f;
  log.run(3);
  log.readings.current_a.value = 30.0f;
  log.run(1, 200);
  log.readings.current_a.value = 0.0f;
  log.run(5);
  log.writer.drain();
  CHECK(field(log.lines().at(1), 2) == "6");
}

TEST_CASE("rows keep to the interval when steps do not") {
  Logger log;
  log.run(300, 107);
  log.writer.drain();
  CHECK(log.lines().size() == 1 + 32);
}

TEST_CASE("a dead input is nan, never empty or zero") {
  Logger log;
  log.readings.cell_v[1].age_ms = log.readings.current_a.age_ms = kForeverMs;
  log.run(10);
  log.writer.drain();
  CHECK(field(log.lines().at(1), 2) == "nan");
  CHECK(field(log.lines().at(1), 4) == "3.3");
  CHECK(field(log.lines().at(1), 5) == "nan");
}

TEST_CASE("faults of one step share the next row") {
  Logger log;
  log.run(2);
  log.recorder.note({Fault::kCellOvervoltage, Severity::kTrip, 2, 3.7f, 3.65f});
  log.recorder.note({Fault::kChargeTooCold, Severity::kNone, 1, 5.0f, 0.0f});
  log.run(1);
  log.writer.drain();
  CHECK(field(log.lines().at(1), 0) == "0.300");
  CHECK(field(log.lines().at(1), 12) == "trip cell_overvoltage cell=2 value=3.7 limit=3.65|cleared charge_too_cold");
}

TEST_CASE("the widest row is whole, even with every fault at once") {
  Logger log(
      {.series = kMaxCells, .probe_count = kMaxProbes, .probe_roles = {ProbeRole::kInverter, ProbeRole::kInverter}});
  log.readings.cell_v.fill({3.3333f, 0});
  log.readings.temperature_c.fill({-12.3f, 0});
  for (size_t i = 0; i < kFaultCount; i++)
    log.recorder.note({static_cast<Fault>(i), Severity::kTrip, 24, -1e8f, -1e8f});
  log.run(1);
  log.writer.drain();
  REQUIRE(log.lines().size() == 2);
  CHECK(log.lines()[1].ends_with("|more"));
  CHECK(std::ranges::count(log.lines()[0], ',') == std::ranges::count(log.lines()[1], ','));
}

TEST_CASE("a new file starts at local midnight") {
  Logger log;
  log.clock = {kNoon + 15 * 3600 + 1799, -3 * 3600 - 1800};
  log.run(10);
  log.clock.unix_time++;
  log.run(10);
  log.writer.drain();
  CHECK(field(log.lines().at(1), 1) == "2026-12-21T23:59:59-03:30");
  CHECK(log.lines("2026-12-22.csv").at(0) == kHeader);
  CHECK(field(log.lines("2026-12-22.csv").at(1), 1) == "2026-12-22T00:00:00-03:30");
}

TEST_CASE("without a clock each start, and each day of running, has a file of its own") {
  Logger log;
  log.clock = {};
  log.put("undated-0001.csv", kHeader + "\n");
  log.run(10);
  log.writer.drain();
  log.run(10);
  log.run(1, 86400000);
  log.writer.drain();
  CHECK(log.lines("undated-0001.csv").size() == 1);
  CHECK(log.lines("undated-0002.csv").size() == 3);
  CHECK(log.lines("undated-0003.csv").at(1).starts_with("86402.000,,"));
}

TEST_CASE("after a power cut the next row starts on its own line") {
  Logger log;
  log.put("2026-12-21.csv", kHeader + "\n7.000,2026-12");
  log.run(10);
  log.writer.drain();
  CHECK(log.lines().at(1) == "7.000,2026-12");
  CHECK(log.lines().at(2).starts_with("1.000,"));
}

TEST_CASE("a file with other columns is left alone") {
  Logger log;
  log.put("2026-12-21.csv", "time_s,voltage_v\n1,12\n");
  log.run(10);
  log.writer.drain();
  CHECK(log.lines().size() == 2);
  CHECK(log.lines("2026-12-21_2.csv").at(0) == kHeader);
}

TEST_CASE("rows wait for a missing card, and the log says how many could not") {
  Logger log;
  log.inserted = false;
  log.run(3000);
  CHECK(log.writer.drain() == CardState::kMissing);
  log.inserted = true;
  CHECK(log.writer.drain() == CardState::kOk);
  const size_t kept = log.lines().size() - 1;
  CHECK(kept > 90);
  CHECK(log.recorder.rows_lost() == 300 - kept);
  log.run(10);
  log.writer.drain();
  CHECK(field(log.lines().back(), 12) == "rows_lost " + std::to_string(300 - kept));
}

TEST_CASE("a full card keeps whole rows, and no row is doubled or lost once there is room") {
  for (const uint32_t unix_time : {kNoon, uint32_t{0}}) {
    Logger log;
    log.clock.unix_time = unix_time;
    const std::string name = unix_time != 0 ? "2026-12-21.csv" : "undated-0001.csv";
    log.run(10);
    log.writer.drain();
    log.run(100);
    for (int i = 0; i < 3; i++) CHECK(drain_into_full_card(log, 400) == CardState::kFull);
    CHECK(log.lines(name).size() == 2);
    CHECK(log.writer.drain() == CardState::kOk);
    CHECK(log.files() == 1);
    REQUIRE(log.lines(name).size() == 12);
    for (size_t i = 1; i < 12; i++) CHECK(field(log.lines(name)[i], 0) == std::to_string(i) + ".000");
  }
}

TEST_CASE("a swapped card is mounted afresh and gets its own header") {
  Logger log;
  log.run(10);
  log.writer.drain();
  fs::remove_all(log.folder);
  log.run(10);
  CHECK(log.writer.drain() == CardState::kFailed);
  fs::create_directory(log.folder);
  CHECK(log.writer.drain() == CardState::kOk);
  CHECK(log.mounts == 2);
  CHECK(log.lines().at(0) == kHeader);
  CHECK(field(log.lines().at(1), 0) == "2.000");
}

TEST_CASE("the queue hands rows of any length to another thread, whole and in order") {
  constexpr uint32_t kRows = 3000;
  const auto row = [](uint32_t number) {
    return std::string(std::minstd_rand(number + 1)() % (kMaxRowBytes + 1), static_cast<char>('a' + number % 26));
  };
  RowQueue queue;
  std::thread producer([&] {
    for (uint32_t number = 0; number < kRows; number++) {
      while (!queue.push(number, row(number))) std::this_thread::yield();
    }
  });
  std::array<char, kMaxRowBytes> buffer{};
  uint32_t wrong = 0;
  for (uint32_t number = 0; number < kRows; number++) {
    while (queue.begin() == queue.end()) std::this_thread::yield();
    const RowQueue::Entry entry = queue.peek(queue.begin(), buffer);
    wrong += entry.day != number || entry.row != row(number) ? 1 : 0;
    queue.release(entry.next);
  }
  producer.join();
  CHECK(wrong == 0);
}
