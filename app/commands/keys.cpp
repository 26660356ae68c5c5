#include "ipc/telemetry/keys.hpp"

#include <fmt/format.h>

#include "app/commands/commands.hpp"

namespace reckon {

void keys_command(const KeysArguments& arguments) {
  const std::filesystem::path folder = arguments.folder;
  telemetry::make_keys(folder, arguments.station);
  fmt::print(
      "{}  goes on the vehicle: name it under telemetry.key\n{}  goes to the surface: reckon station --key\n",
      (folder / "vehicle.key").string(), (folder / (arguments.station + ".key")).string());
}

}  // namespace reckon
