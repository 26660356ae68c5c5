#include "drivers/zeromq/endpoint.hpp"

#include <sys/un.h>

namespace reckon::zeromq {

LinkAddress read_endpoint(const YamlValue& value) {
  const std::string text = value.text();
  if (text.starts_with("tcp://")) return read_link(value);
  const std::string scheme = "ipc://";
  if (!text.starts_with(scheme) || text == scheme) value.fail("expected tcp://ADDRESS:PORT or ipc://PATH");
  const std::string path = value.folder() / text.substr(scheme.size());
  if (path.size() >= sizeof(sockaddr_un::sun_path)) value.fail("a socket's path holds at most 107 bytes");
  return {LinkAddress::Kind::local, path};
}

std::string endpoint_text(const LinkAddress& address) {
  return address.kind == LinkAddress::Kind::local ? "ipc://" + address.place : address.text();
}

}  // namespace reckon::zeromq
