#include "esphome/core/defines.h"
#ifdef USE_HOST

#include <netinet/in.h>
#include <sys/socket.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <thread>

#include "esphome/core/application.h"
#include "target.h"
#ifdef USE_API
#include "esphome/components/api/api_server.h"
#endif

namespace esphome::cellwarden::target {
namespace {

// ESPHome's preferences on `host` hold 255 bytes, in one file that a kill can leave empty. So each slot is a file
// beside that one.
std::string folder() {
  if (const char *chosen = std::getenv("ESPHOME_PREFDIR")) return chosen;
  const char *home = std::getenv("HOME");
  return std::string(home != nullptr ? home : ".") + "/.esphome/prefs";
}

std::string path(size_t slot) { return folder() + "/" + App.get_name().c_str() + ".slot" + std::to_string(slot); }

}  // namespace

bool start_task(const char * /*name*/, Urgency /*urgency*/, uint32_t period_ms, void (*work)(void *), void *argument) {
  std::thread([=] {
    while (true) {
      std::this_thread::sleep_for(std::chrono::milliseconds(period_ms));
      work(argument);
    }
  }).detach();
  return true;
}

bool read_slot(size_t slot, std::span<uint8_t> bytes) {
  FILE *file = std::fopen(path(slot).c_str(), "rb");
  if (file == nullptr) return false;
  // A short file is a damaged slot, not an absent one: its checksum fails.
  std::fill(bytes.begin() + std::fread(bytes.data(), 1, bytes.size(), file), bytes.end(), 0xFF);
  std::fclose(file);
  return true;
}

bool write_slot(size_t slot, std::span<const uint8_t> bytes) {
  const std::string draft = path(slot) + ".new";
  FILE *file = std::fopen(draft.c_str(), "wb");
  if (file == nullptr) return false;
  const bool whole = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  return std::fclose(file) == 0 && whole && std::rename(draft.c_str(), path(slot).c_str()) == 0;
}

void prepare() {
  std::error_code ignored;  // The first write reports it.
  std::filesystem::create_directories(folder(), ignored);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
#ifdef USE_API
  if (const char *port = std::getenv("CELLWARDEN_API_PORT")) api::global_api_server->set_port(std::atoi(port));
#endif
}

}  // namespace esphome::cellwarden::target

#ifdef __linux__
// ESPHome listens on every interface, and on `host` it has no encryption. The linker sends each `bind` through here.
extern "C" int __real_bind(int socket, const sockaddr *address, socklen_t size);
extern "C" int __wrap_bind(int socket, const sockaddr *address, socklen_t size) {
  if (address->sa_family == AF_INET6) {
    sockaddr_in6 local = *reinterpret_cast<const sockaddr_in6 *>(address);
    if (IN6_IS_ADDR_UNSPECIFIED(&local.sin6_addr)) local.sin6_addr = in6addr_loopback;
    return __real_bind(socket, reinterpret_cast<const sockaddr *>(&local), size);
  }
  if (address->sa_family != AF_INET) return __real_bind(socket, address, size);
  sockaddr_in local = *reinterpret_cast<const sockaddr_in *>(address);
  if (local.sin_addr.s_addr == htonl(INADDR_ANY)) local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return __real_bind(socket, reinterpret_cast<const sockaddr *>(&local), size);
}
#endif

#endif
