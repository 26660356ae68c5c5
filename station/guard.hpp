#pragma once

#include <optional>
#include <string>
#include <vector>

namespace reckon::station {

/// What a request says of where it comes from. A header that it lacks is empty.
struct Credentials {
  std::string host;
  std::string origin;
  /// Sec-Fetch-Site.
  std::string fetch_site;
  std::string authorization;
  /// It asks for a vehicle's data or gives a command, and not for one of the page's files.
  bool is_for_data = false;
};

/// Keeps other sites' pages, which run in the operator's browser too, away from the vehicles; and, by a
/// token, other computers.
struct Guard {
  bool on_loopback = true;
  /// Besides localhost and numeric addresses.
  std::vector<std::string> host_names;
  /// Empty if none is required.
  std::string token;

  /// Why the request is refused, or nothing if it is not.
  [[nodiscard]] std::optional<std::string> objection(const Credentials& request) const;
};

/// 128 random bits, as hexadecimal.
[[nodiscard]] std::string make_token();

}  // namespace reckon::station
