#include "drivers/emulation/rewire.hpp"

#include "drivers/driver.hpp"
#include "drivers/emulation/device_port.hpp"

namespace reckon {
namespace {

std::string yaml_quoted(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

}  // namespace

std::vector<std::string> rewire(const DeviceSetup& setup, const std::filesystem::path& stand_in,
                                const std::filesystem::path& library_folder) {
  const Driver& driver = checked_driver(setup);
  std::vector<std::string> assignments;
  const auto set = [&](std::string_view key, const std::string& value) {
    if (std::ranges::count(driver.keys, key) == 0) return;
    assignments.push_back(setup.name() + "." + std::string(key) + "=" + yaml_quoted(value));
  };
  if (driver.make_protocol == nullptr) {
    set("link", "unix://" + stand_in.string());
  } else if (const LinkAddress::Kind kind = read_link(setup.keys.require("link")).kind;
             kind == LinkAddress::Kind::tcp || kind == LinkAddress::Kind::udp) {
    set("link", LinkAddress{kind, "127.0.0.1", free_loopback_port(kind)}.text());
  } else {
    set("link", LinkAddress{kind, stand_in}.text());
  }
  set("endpoint", "ipc://" + stand_in.string());
  set("library", library_folder / "libueye_emulated.so");
  return assignments;
}

}  // namespace reckon
