#include "station/guard.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <strings.h>

#include <algorithm>
#include <random>

namespace reckon::station {
namespace {

/// A site can point a name of its own at this computer, and the browser would then take the station for part
/// of that site. No site can do so with localhost or a number. The port is not compared: a tunnel changes it.
bool is_own_host(const Guard& guard, const std::string& host) {
  const std::size_t colon = std::min(host.find(':'), host.size());
  if (host.find_first_not_of("0123456789", colon + 1) != std::string::npos) return false;
  const std::string name = host.substr(0, colon);
  if (in_addr address{};
      ::inet_pton(AF_INET, name.c_str(), &address) == 1 && (!guard.on_loopback || name.starts_with("127."))) {
    return true;
  }
  const auto is_name = [&](const std::string& own) { return ::strcasecmp(own.c_str(), name.c_str()) == 0; };
  return !name.empty() && (is_name("localhost") || std::ranges::any_of(guard.host_names, is_name));
}

/// Its time tells nothing of where they differ.
bool is_same_secret(const std::string& given, const std::string& wanted) {
  if (given.size() != wanted.size()) return false;
  int difference = 0;
  for (std::size_t k = 0; k < wanted.size(); ++k) difference |= given[k] ^ wanted[k];
  return difference == 0;
}

}  // namespace

std::optional<std::string> Guard::objection(const Credentials& request) const {
  if (!is_own_host(*this, request.host)) return "this is not a name of the station; see --allow-host";
  if (!request.origin.empty() && request.origin != "http://" + request.host)
    return "the request comes from another site";
  if (!request.is_for_data) return std::nullopt;
  if (request.fetch_site == "cross-site" || request.fetch_site == "same-site")
    return "the request comes from another site";
  if (!token.empty() && !is_same_secret(request.authorization, "Bearer " + token))
    return "open the whole address that the station printed, with its token";
  return std::nullopt;
}

std::string make_token() {
  std::random_device random("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

}  // namespace reckon::station
