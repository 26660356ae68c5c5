#include "recording/side_files.hpp"

#include "recording/command_table.hpp"
#include "recording/log_parts.hpp"
#include "recording/ping_table.hpp"
#include "recording/whole_file.hpp"

namespace reckon {
namespace {

/// By their names in the dive. Hidden ones, and recordings, are not the dive's.
std::map<std::string, std::filesystem::path> list_side_files(const Dive& dive) {
  namespace fs = std::filesystem;
  std::map<std::string, fs::path> files;
  const auto add_files_in = [&files](const fs::path& folder, const std::string& prefix) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      const std::string name = entry.path().filename().string();
      if (entry.is_regular_file() && !name.starts_with('.') && !name.ends_with(".mcap")) {
        files.emplace(prefix + name, entry.path());
      }
    }
  };
  const fs::path root = sensor_root_of(dive.path);
  add_files_in(dive.path, "");
  add_files_in(root, "");
  for (const fs::directory_entry& entry : fs::directory_iterator(root)) {
    const std::string name = entry.path().filename().string();
    if (entry.is_directory() && !name.starts_with('.')) add_files_in(entry.path(), name + "/");
  }
  return files;
}

}  // namespace

void for_each_side_file(const Dive& dive, const SideFileHandler& take, const WarningHandler& warn) {
  const auto is_table = [&dive](const std::filesystem::path& name) {
    if (name == kCommandFile) return true;
    const auto id = dive.rig.find(name.parent_path().native());
    if (!id || name.filename() == "data.csv") return id.has_value();
    if (name.filename() == kEchoFile) return dive.rig.sensors[*id].type == SensorType::sidescan;
    // A recording that has tracks.csv as a file is from before tracks had a channel.
    return name.filename() == "tracks.csv" && dive.rig.sensors[*id].type == SensorType::camera &&
           dive.parts.empty();
  };
  if (!dive.parts.empty()) {
    // They lead each part.
    LogParts start(dive.parts, [](const std::string&) {});
    while (const auto entry = start.next()) {
      const auto* file = std::get_if<mcap::SideFile>(&*entry);
      if (file == nullptr) break;
      if (!is_table(file->name)) take(std::string(file->name), file->data);
    }
  } else if (std::filesystem::is_directory(dive.path)) {
    for (const auto& [name, file] : list_side_files(dive)) {
      if (is_table(name)) continue;
      try {
        take(name, read_whole_file(file, kMaxImageMib));
      } catch (const InputError& error) {
        warn(std::string(error.what()) + "; it is left out");
      }
    }
  }
}

}  // namespace reckon
