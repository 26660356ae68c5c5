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
  Json json{{"sensor_type", name_of(sensor.type)},
            {"used", status.used},
            {"rejected", status.rejected},
            {"dropped", status.dropped},
            {"too_late", status.too_late},
            {"recoveries", status.recoveries},
            {"noise_factor", status.last.noise_factor},
            {"last_condition", name_of(status.condition)}};
  if (sensor.type == SensorType::sidescan) {
    const SidescanCounts& counts = sensor.frames.sidescan;
    json["sidescan"] = {{"pings", counts.pings},
                        {"unusable", counts.unusable},
                        {"without_bottom", counts.without_bottom},
                        {"detections", counts.detections},
                        {"sightings", counts.sightings}};
  }
  if (sensor.type != SensorType::camera) return json;
  const FrameCounts& frames = sensor.frames;
  json["skipped"] = {{"missing", frames.empty},
                     {"undecodable", frames.undecodable},
                     {"unpaired", frames.unpaired},
                     {"out_of_order", frames.out_of_order},
                     {"overdue", frames.overdue}};
  return json;
}

Json stretches_json(std::span<const FrameStretch> stretches) {
  Json list = Json::array();
  for (const FrameStretch& stretch : stretches) {
    if (stretch.frames > 1)
      list.push_back(
          {{"first_ns", stretch.first_ns}, {"last_ns", stretch.last_ns}, {"frames", stretch.frames}});
  }
  return list;
}

Json vision_json(const VisionSummary& vision) {
  const WindowStatus& window = vision.window;
  const auto per_frame = [&window](std::uint64_t count) {
    return static_cast<double>(count) / static_cast<double>(std::max<std::uint64_t>(window.frames, 1));
  };
  return {{"frames", window.frames},
          {"located", window.located},
          {"keyframes", window.keyframes},
          {"losses", window.losses},
          {"last_inliers", window.inliers},
          {"noise_px", window.noise_px},
          {"mean_features", per_frame(vision.features)},
          {"mean_stereo_matches", per_frame(vision.matched_features)},
          {"bridges", window.bridges},
          {"stretches", stretches_json(vision.stretches)}};
}

double median_residual_m(std::vector<Atlas::Tie> ties) {
  const auto middle = ties.begin() + std::ssize(ties) / 2;
  std::ranges::nth_element(ties, middle, {}, &Atlas::Tie::median_residual_m);
  return middle->median_residual_m;
}

Json mapping_json(const MapperStatus& status, bool loaded_map) {
  return {{"submaps", status.submaps},     {"maps", status.maps},
          {"joins", status.joins},         {"landmarks", status.landmarks},
          {"loops", status.loops},         {"refused_loops", status.refused_loops},
          {"solutions", status.solutions}, {"postponed", status.postponed},
          {"restarts", status.restarts},   {"views", status.views},
          {"patches", status.patches},     {"evicted_patches", status.evicted_patches},
          {"ties", status.ties},           {"refused_ties", status.refused_ties},
          {"loaded_map", loaded_map},      {"relocalised", status.relocalised}};
}

const char* alignment_name(Alignment alignment) {
  if (alignment == Alignment::none) return "none";
  return alignment == Alignment::rigid ? "rigid" : "similarity";
}

Json calibration_json(const Calibration& found) {
  if (found.value.size() == 1) return {{"value", found.value[0]}, {"sigma", found.sigma[0]}};
  return {{"value", found.value}, {"sigma", found.sigma}};
}

}  // namespace

std::string summary_json(const ReplaySummary& summary, const StageClock& clock) {
  Json json{{"version", kSummaryVersion},
            {"dive", summary.dive},
            {"duration_s", summary.duration_s},
            {"distance_m", summary.distance_m},
            {"poses", summary.poses},
            {"valid_poses", summary.valid_poses},
            {"jumps", summary.last_pose.jump_count},
            {"has_scale", summary.last_pose.has_scale}};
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
  if (summary.vision) json["vision"] = vision_json(*summary.vision);
  if (const auto& points = summary.map_points)
    json["map"] = {{"camera_points", (*points)[0]}, {"sonar_points", (*points)[1]}};
  if (summary.mapping) json["mapping"] = mapping_json(*summary.mapping, summary.loaded_map);
  if (!summary.ties.empty()) json["mapping"]["median_tie_residual_m"] = median_residual_m(summary.ties);
  for (const MapPiece& piece : summary.map_pieces)
    json["map"]["pieces"].push_back(stretches_json(piece.stretches));
  json["left_out"] = summary.left_out;
  json["warnings"] = summary.warnings;
  if (summary.live_error) {
    json["horizontal_error"] = {{"align", alignment_name(summary.alignment)},
                                {"all_axes", !summary.errors_are_horizontal},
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
