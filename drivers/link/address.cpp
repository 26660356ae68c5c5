#include "drivers/link/address.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/un.h>

#include "common/input_error.hpp"
#include "common/number_text.hpp"

namespace reckon {

std::string LinkAddress::text() const {
  if (kind == Kind::path) return place;
  if (kind == Kind::local) return "unix://" + place;
  const char* scheme = kind == Kind::tcp ? "tcp" : sends == Sends::to_address ? "udpout" : "udp";
  return fmt::format("{}://{}:{}", scheme, place, port);
}

LinkAddress read_link(const YamlValue& value) {
  const std::string text = value.text();
  const std::size_t mark = text.find("://");
  if (text.empty()) value.fail("it is empty");
  if (mark == std::string::npos) return {LinkAddress::Kind::path, value.path()};
  const std::string scheme = text.substr(0, mark);
  const std::string rest = text.substr(mark + 3);
  if (scheme == "unix") {
    const std::string path = value.folder() / rest;
    if (path.size() >= sizeof(sockaddr_un::sun_path)) value.fail("a socket's path holds at most 107 bytes");
    return {LinkAddress::Kind::local, path};
  }
  if (scheme != "tcp" && scheme != "udp" && scheme != "udpout")
    value.fail(unknown_name("kind of link", scheme, {"tcp", "udp", "udpout", "unix"}));
  const std::size_t colon = rest.find(':');
  const std::int64_t port =
      colon == std::string::npos ? 0 : parse_integer(rest.substr(colon + 1)).value_or(0);
  const std::string host = rest.substr(0, colon);
  in_addr parsed{};
  if (::inet_pton(AF_INET, host.c_str(), &parsed) != 1 || port < 1 || port > 65535) {
    value.fail(fmt::format("expected {}://ADDRESS:PORT with a numeric IPv4 address, found {}", scheme,
                           in_quotes(text)));
  }
  return {scheme == "tcp" ? LinkAddress::Kind::tcp : LinkAddress::Kind::udp, host,
          static_cast<std::uint16_t>(port),
          scheme == "udpout" ? LinkAddress::Sends::to_address : LinkAddress::Sends::nowhere};
}

}  // namespace reckon
