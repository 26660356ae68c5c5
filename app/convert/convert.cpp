#include "app/convert/convert.hpp"

#include "app/console.hpp"
#include "app/convert/capture.hpp"
#include "app/convert/run_output.hpp"
#include "app/convert/xtf_dive.hpp"
#include "config/settings_keys.hpp"
#include "recording/command_table.hpp"
#include "recording/dive_writer.hpp"
#include "recording/effective_yaml.hpp"
#include "recording/side_files.hpp"

namespace reckon {
namespace {

namespace fs = std::filesystem;

/// A hidden folder beside the output, in which that is made. It goes with all that is left in it.
class StagingFolder {
 public:
  explicit StagingFolder(const fs::path& out) {
    if (out.has_parent_path()) make_output_folder(out.parent_path());
    std::string name = (out.parent_path() / ".convert-XXXXXX").string();
    if (::mkdtemp(name.data()) == nullptr) {
      throw InputError(out.string(), 0, "cannot write here: " + std::generic_category().message(errno));
    }
    folder_ = name;
  }
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;
  ~StagingFolder() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  [[nodiscard]] fs::path draft() const { return folder_ / "draft"; }

 private:
  fs::path folder_;
};

void check_unused(const fs::path& out) {
  std::error_code unreadable;
  const fs::file_status status = fs::symlink_status(out, unreadable);
  if (!fs::exists(status)) return;
  if (fs::is_directory(status) && !out.has_extension() && fs::is_empty(out, unreadable)) return;
  throw InputError(out.string(), 0, "it exists already; remove it, or choose another name");
}

bool is_raw_capture(const fs::path& in) {
  std::error_code unreadable;
  if (!fs::is_regular_file(in, unreadable) || in.extension() == ".mcap") return false;
  std::string start(mcap::kMagic.size(), '\0');
  std::ifstream(in, std::ios::binary).read(start.data(), std::ssize(start));
  return start != mcap::kMagic;
}

void copy_rows(const Dive& dive, Conversion& conversion, const WarningHandler& warn,
               const std::function<void(const OperatorCommand&)>& write_command,
               const std::function<void(const Arrival&)>& write) {
  for (const Sensor& sensor : dive.rig.sensors) conversion.rows.emplace_back(sensor.name, 0);
  ProgressBar bar("converting");
  const auto rows = dive.read({.warn = warn, .on_command = write_command});
  while (const auto arrival = rows->next()) {
    write(*arrival);
    ++conversion.rows.at(arrival->measurement.sensor).second;
    bar.show(rows->progress());
  }
}

void write_as_log(const Dive& dive, const fs::path& file, Conversion& conversion,
                  const WarningHandler& warn) {
  const auto output = mcap::create_file(file);
  mcap::LogWriter log(*output, log_heading(dive.rig, dive.settings));
  for_each_side_file(
      dive, [&log](const std::string& name, Bytes data) { log.add_side_file(name, data); }, warn);
  std::uint64_t sequence = 0;
  const auto write_command = [&log](const OperatorCommand& command) {
    log.add_command(command.time_ns, command);
  };
  copy_rows(dive, conversion, warn, write_command, [&](const Arrival& arrival) {
    log.add_measurement(arrival.arrival_ns, sequence++, arrival.measurement);
    if (arrival.tracks) log.add_tracks(arrival);
    if (arrival.image) log.add_image(arrival);
    if (arrival.ping) log.add_ping(arrival.arrival_ns, arrival.measurement, *arrival.ping);
  });
  log.file().finish();
}

void write_as_folder(const Dive& dive, const fs::path& folder, Conversion& conversion,
                     const WarningHandler& warn) {
  DiveWriter writer(folder, dive.rig,
                    conversion.from_capture ? "From a raw capture. Check each sensor's mounting and noise."
                                            : "Converted by reckon");
  std::vector<OperatorCommand> commands;
  copy_rows(
      dive, conversion, warn, [&commands](const OperatorCommand& command) { commands.push_back(command); },
      [&writer](const Arrival& arrival) { writer.write(arrival); });
  if (!commands.empty()) write_whole_file(folder / kCommandFile, command_table(commands, dive.rig));
  const std::string settings = settings_yaml(dive.settings);
  writer.commit(settings == settings_yaml({}) ? "" : settings);
  // The user's own dive.yaml and sensor.yaml take the place of those just written.
  const auto restore = [&folder](const std::string& name, Bytes data) {
    make_output_folder((folder / name).parent_path());
    write_whole_file(folder / name, text_of(data));
  };
  for_each_side_file(dive, restore, warn);
  for (const auto& [name, count] : conversion.rows) {
    if (count > 0 || !fs::exists(folder / name / "tracks.csv")) continue;
    fs::remove(folder / name / "data.csv");
    fs::remove(folder / name / "data");
  }
  if (!dive.parts.empty()) extract_run_output(dive, folder / "recorded");
}

}  // namespace

Conversion convert(const fs::path& in, fs::path out, const WarningHandler& warn) {
  if (!out.has_filename()) out = out.parent_path();
  if (out.empty() || out.filename() == "." || (out.has_extension() && out.extension() != ".mcap")) {
    throw InputError(out.string(), 0,
                     "expected a name that ends in .mcap, or a folder's without an extension");
  }
  check_unused(out);
  Conversion conversion{.from_capture = is_raw_capture(in)};
  const auto open_raw = conversion.from_capture && is_xtf_file(in) ? open_xtf : open_capture;
  const Dive dive = conversion.from_capture ? open_raw(in, warn) : open_dive(in, {.all_types = true}, warn);
  if (out.has_extension() && !dive.parts.empty()) {
    throw InputError(in.string(), 0, "it is MCAP already; an OUT without an extension makes a dive folder");
  }
  const StagingFolder staging(out);
  (out.has_extension() ? write_as_log : write_as_folder)(dive, staging.draft(), conversion, warn);
  check_unused(out);
  fs::rename(staging.draft(), out);
  return conversion;
}

}  // namespace reckon
