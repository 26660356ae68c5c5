#include "app/replay/summary.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "common/sample_table.hpp"

namespace reckon {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kSummaryVersion = 1;

/// From /proc, because getrusage() also counts the program that started this one.
Json peak_memory_mb() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kib = 0; word == "VmHWM:" && status >> kib) return kib * 1024 / 1e6;
  }
  return nullptr;
}

Json sensor_json(const SensorSummary& sensor) {
  const SensorStatus& status = sensor.status;
  return {{"sensor_type", name_of(sensor.type)},
          {"used", status.used},
          {"rejected", status.rejected},
          {"dropped", status.dropped},
          {"too_late", status.too_late},
          {"recoveries", status.recoveries},
          {"noise_factor", status.last.noise_factor},
          {"last_condition", name_of(status.condition)}};
}

Json calibration_json(const Calibration& found) {
  if (found.value.size() == 1) return {{"value", found.value[0]}, {"sigma", found.sigma[0]}};
  return {{"value", found.value}, {"sigma", found.sigma}};
}

}  // namespace

std::string summary_json(const ReplaySummary& summary, const StageClock& clock) {
  Json json{
      {"version", kSummaryVersion},           {"dive", summary.dive},   {"duration_s", summary.duration_s},
      {"distance_m", summary.distance_m},     {"poses", summary.poses}, {"valid_poses", summary.valid_poses},
      {"jumps", summary.last_pose.jump_count}};
  if (summary.origin) {
    json["origin"] = {{"latitude_deg", summary.origin->latitude_deg},
                      {"longitude_deg", summary.origin->longitude_deg}};
  }
  json["calibration"] = json["sensors"] = Json::object();
  for (const SensorSummary& sensor : summary.sensors) {
    json["sensors"][sensor.name] = sensor_json(sensor);
    for (const Calibration& found : sensor.calibration) {
      json["calibration"][sensor.name][std::string(found.name)] = calibration_json(found);
    }
  }
  json["left_out"] = summary.left_out;
  json["warnings"] = summary.warnings;
  if (summary.live_error) {
    json["horizontal_error"] = {{"align", summary.alignment == Alignment::none ? "none" : "rigid"},
                                {"trajectory", to_json(*summary.live_error)}};
  }
  if (summary.smoothed_error) json["horizontal_error"]["smoothed"] = to_json(*summary.smoothed_error);

  double total_s = 0;
  for (std::size_t stage = 0; stage < kStageNames.size(); ++stage) {
    json["stage_times_s"][std::string(kStageNames.at(stage))] = clock.seconds().at(stage);
    total_s += clock.seconds().at(stage);
  }
  json["total_time_s"] = total_s;
  json["times_real_time"] = summary.duration_s / total_s;
  json["peak_memory_mb"] = peak_memory_mb();
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace reckon
