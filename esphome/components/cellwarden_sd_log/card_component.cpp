#include "card_component.h"

#ifdef USE_ESP32
#include <driver/sdspi_host.h>
#include <esp_vfs_fat.h>
#else
#include <filesystem>
#endif

namespace esphome::cellwarden_sd_log {

#ifdef USE_ESP32

static const char *const kMountPoint = "/sd";

const char *Slot::mount() {
  sdmmc_host_t host = SDSPI_HOST_DEFAULT();
  host.slot = bus_->get_interface();
  host.max_freq_khz = khz_;
  sdspi_device_config_t device = SDSPI_DEVICE_CONFIG_DEFAULT();
  device.host_id = bus_->get_interface();
  device.gpio_cs = static_cast<gpio_num_t>(select_->get_pin());
  esp_vfs_fat_mount_config_t options{};  // It never formats: the card may hold someone's files.
  options.max_files = 1;
  return esp_vfs_fat_sdspi_mount(kMountPoint, &host, &device, &options, &card_) == ESP_OK ? kMountPoint : nullptr;
}

void Slot::unmount() { esp_vfs_fat_sdcard_unmount(kMountPoint, card_); }

#else

const char *Slot::mount() {
  std::error_code ignored;
  return std::filesystem::is_directory(folder_, ignored) ? folder_ : nullptr;
}

void Slot::unmount() {}

#endif

}  // namespace esphome::cellwarden_sd_log
