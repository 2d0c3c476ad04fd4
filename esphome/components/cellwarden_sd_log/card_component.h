// Where the files go: a FAT card on an SPI bus, or a folder on `host`.
#pragma once

#include "esphome/core/defines.h"
#include "writer.h"
#ifdef USE_ESP32
#include <sdmmc_cmd.h>

#include "esphome/components/spi/spi.h"
#include "esphome/core/gpio.h"
#endif

namespace esphome::cellwarden_sd_log {

class Slot final : public cw::sd_log::Card {
 public:
  const char *mount() override;
  void unmount() override;

#ifdef USE_ESP32
  Slot(spi::SPIComponent *bus, InternalGPIOPin *select, int khz) : bus_(bus), select_(select), khz_(khz) {}

 private:
  spi::SPIComponent *bus_;
  InternalGPIOPin *select_;
  int khz_;
  sdmmc_card_t *card_ = nullptr;
#else
  explicit Slot(const char *folder) : folder_(folder) {}

 private:
  const char *folder_;
#endif
};

}  // namespace esphome::cellwarden_sd_log
