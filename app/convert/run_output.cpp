#include "app/convert/run_output.hpp"

#include <fmt/format.h>

#include "common/sample_table.hpp"
#include "ipc/topics.hpp"
#include "recording/dive_writer.hpp"
#include "recording/log_parts.hpp"
#include "recording/tum.hpp"

namespace reckon {
namespace {

/// A device's name may be any text.
std::string raw_file_name(const mcap::LoggedBytes& bytes) {
  std::string name(bytes.device.substr(0, 200));
  std::ranges::replace_if(
      name, [](char c) { return c == '/' || c == '.' || static_cast<unsigned char>(c) < ' '; }, '_');
  return name + (bytes.to_device ? ".to_device.bin" : ".from_device.bin");
}

}  // namespace

void extract_run_output(const Dive& dive, const std::filesystem::path& folder) {
  std::map<std::string, TumWriter> tracks;
  const auto add_pose = [&](const std::string& name, const mcap::LoggedPose& pose) {
    TumWriter& track = tracks.try_emplace(name, folder / name).first->second;
    track.write({std::clamp(pose.time_ns, -kMaxTimeNs, kMaxTimeNs),
                 {Quat(pose.orientation_xyzw.data()), Vec3(pose.position_m.data())}});
  };
  std::map<std::string, OutputFile> files;
  const auto file = [&](const std::string& name) -> OutputFile& {
    return files.try_emplace(name, folder / name).first->second;
  };
  // Its warnings have been told with the measurements.
  LogParts parts(dive.parts, [](const std::string&) {});
  auto entry = parts.next();
  if (!parts.info().live) return;
  make_output_folder(folder);
  for (; entry; entry = parts.next()) {
    if (const auto* bytes = std::get_if<mcap::LoggedBytes>(&*entry)) {
      file(raw_file_name(*bytes)).write(text_of(bytes->data));
    } else if (const auto* logged = std::get_if<mcap::LoggedMeasurement>(&*entry)) {
      const auto id = dive.rig.find(logged->sensor);
      if (!id || dive.rig.sensors[*id].type != SensorType::sidescan ||
          !std::holds_alternative<LandmarkSample>(logged->sample))
        continue;
      const std::string name = dive.rig.sensors[*id].name + ".sightings.csv";
      if (!files.contains(name)) file(name).write(table_heading(SensorType::landmarks, true));
      file(name).write(fmt::format("{},{}\n", logged->time_ns, fmt::join(to_row(logged->sample), ",")));
    } else if (const auto* health = std::get_if<mcap::LoggedHealth>(&*entry)) {
      file("health.jsonl").write(message_json(kHealthTopic, health->message).value_or("{}") + '\n');
    } else if (const auto* pose = std::get_if<mcap::LoggedPose>(&*entry)) {
      add_pose("poses.tum", *pose);
    } else if (const auto* smoothed = std::get_if<mcap::LoggedSmoothed>(&*entry)) {
      add_pose("smoothed.tum", smoothed->pose);
    }
  }
  for (auto& named : tracks) named.second.commit();
  for (auto& named : files) named.second.commit();
}

}  // namespace reckon
