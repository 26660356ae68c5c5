#include "recording/dive.hpp"

#include "config/settings_keys.hpp"
#include "recording/command_table.hpp"
#include "recording/log_dive.hpp"
#include "recording/log_parts.hpp"

namespace reckon {

std::string Dive::place_of(const Measurement& frame) const {
  const std::string& camera = rig.sensors.at(frame.sensor).name;
  if (parts.empty()) return file_of_frame(sensor_root_of(path) / camera, frame.time_ns).string();
  return path.string() + ": the frame of " + in_quotes(camera) + " at " + std::to_string(frame.time_ns);
}

Dive open_dive(const std::filesystem::path& path, const DiveRequest& request, const WarningHandler& warn) {
  const std::vector<std::filesystem::path> parts = find_log_parts(path);
  if (!parts.empty()) return open_log_dive(path, parts, request, warn);
  const DiveFolder folder =
      open_dive_folder(path, request.without, request.overrides, warn, request.all_types);
  const auto read = [folder, commands = path / kCommandFile](const TableHandlers& handlers) {
    if (handlers.on_command && std::filesystem::exists(commands))
      std::ranges::for_each(read_commands(commands, folder.rig, folder.left_out), handlers.on_command);
    return read_dive_rows(folder, handlers);
  };
  return {folder.rig,
          read_settings(folder.settings, request.overrides),
          folder.left_out,
          folder.reference,
          read,
          path,
          {},
          folder.sensor_keys};
}

}  // namespace reckon
