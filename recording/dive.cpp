#include "recording/dive.hpp"

#include "config/settings_keys.hpp"

namespace reckon {

Dive open_dive(const std::filesystem::path& path, const DiveRequest& request, const WarningHandler& warn) {
  const DiveFolder folder =
      open_dive_folder(path, request.without, request.overrides, warn, request.all_types);
  return {folder.rig, read_settings(folder.settings, request.overrides), folder.left_out, folder.reference,
          [folder](const TableHandlers& handlers) { return read_dive_rows(folder, handlers); }};
}

}  // namespace reckon
