// Writes the JSON of a report. ESPHome's own JSON library does not build on `host`.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace esphome::cellwarden {

/// Starts inside an object. Within a list, pass an empty key.
class Json {
 public:
  /// What is not finite is null.
  Json &number(std::string_view key, float value, int decimals = 4);
  Json &integer(std::string_view key, uint32_t value);
  Json &boolean(std::string_view key, bool value);
  Json &text(std::string_view key, std::string_view value);
  Json &object(std::string_view key);
  Json &list(std::string_view key);
  /// Closes the innermost object or list.
  Json &end();
  /// Closes all that is open, and gives the text away.
  std::string finish();

 private:
  Json &member(std::string_view key, std::string_view value);
  void quote(std::string_view text);

  std::string out_ = "{";
  std::string closers_ = "}";
};

}  // namespace esphome::cellwarden
