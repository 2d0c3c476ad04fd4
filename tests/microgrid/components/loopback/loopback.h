// The ports are in LOOPBACK_CAN and LOOPBACK_PACKS. A CAN frame is its identifier, little-endian, then its data.
#pragma once

#include <arpa/inet.h>
#include <sys/socket.h>

#include <cstdlib>
#include <cstring>

#include "esphome/components/canbus/canbus.h"
#include "esphome/components/packet_transport/packet_transport.h"

namespace esphome::loopback {

/// A connected socket hears only its peer.
inline int connect_to(const char *variable) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const int descriptor = ::socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
  const char *port = std::getenv(variable);
  if (port == nullptr || ::bind(descriptor, reinterpret_cast<sockaddr *>(&address), sizeof(address)) != 0) std::abort();
  address.sin_port = htons(std::atoi(port));
  if (::connect(descriptor, reinterpret_cast<sockaddr *>(&address), sizeof(address)) != 0) std::abort();
  return descriptor;
}

/// A single byte from the peer unplugs the bus, if 0, or plugs it in again.
class Can final : public canbus::Canbus {
 protected:
  bool setup_internal() override { return (socket_ = connect_to("LOOPBACK_CAN")) >= 0; }
  canbus::Error send_message(canbus::CanFrame *frame) override {
    if (!plugged_) return canbus::ERROR_ALLTXBUSY;
    uint8_t bytes[10];
    std::memcpy(bytes, &frame->can_id, 2);
    std::memcpy(bytes + 2, frame->data, frame->can_data_length_code);
    ::send(socket_, bytes, 2 + frame->can_data_length_code, 0);
    return canbus::ERROR_OK;
  }
  canbus::Error read_message(canbus::CanFrame *frame) override {
    uint8_t bytes[10];
    const ssize_t size = ::recv(socket_, bytes, sizeof(bytes), 0);
    if (size == 1) plugged_ = bytes[0] != 0;
    if (size < 2) return canbus::ERROR_NOMSG;
    frame->can_id = bytes[0] | bytes[1] << 8;
    frame->can_data_length_code = size - 2;
    std::memcpy(frame->data, bytes + 2, size - 2);
    return canbus::ERROR_OK;
  }

  int socket_ = -1;
  bool plugged_ = true;
};

class Transport final : public packet_transport::PacketTransport {
 public:
  void setup() override {
    socket_ = connect_to("LOOPBACK_PACKS");
    PacketTransport::setup();
  }
  void loop() override {
    alignas(4) uint8_t bytes[kLargest];
    for (ssize_t size = 0; (size = ::recv(socket_, bytes, sizeof(bytes), 0)) > 0;) process_({bytes, bytes + size});
    PacketTransport::loop();
  }

 protected:
  static constexpr size_t kLargest = 250;  // ESP-NOW's, the smallest of ESPHome's network transports.

  void send_packet(const std::vector<uint8_t> &bytes) const override { ::send(socket_, bytes.data(), bytes.size(), 0); }
  size_t get_max_packet_size() override { return kLargest; }

  int socket_ = -1;
};

}  // namespace esphome::loopback
