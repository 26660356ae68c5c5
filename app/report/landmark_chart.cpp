#include "app/report/landmark_chart.hpp"

#include <algorithm>
#include <map>

#include "app/report/charts.hpp"

namespace reckon {
namespace {

/// Of each kind of mark, which keeps the page under about a megabyte.
constexpr std::size_t kMaxLandmarkMarks = 2000;

template <class Item>
std::vector<Item> evenly_sampled(const std::vector<Item>& all) {
  const std::size_t count = std::min(all.size(), kMaxLandmarkMarks);
  std::vector<Item> kept;
  kept.reserve(count);
  for (std::size_t k = 0; k < count; ++k) kept.push_back(all[k * all.size() / count]);
  return kept;
}

PlotPoint in_plan(const Vec3& position_m) {
  return {position_m.y(), position_m.x()};
}

/// One for each submap. On ground that is crossed often, all of them would hide the track.
std::vector<Atlas::Loop> strongest_loops(const Atlas& atlas) {
  std::map<std::size_t, Atlas::Loop> by_submap;
  for (const Atlas::Loop& loop : atlas.loops) {
    Atlas::Loop& strongest = by_submap.try_emplace(loop.later, loop).first->second;
    if (loop.shared > strongest.shared) strongest = loop;
  }
  std::vector<Atlas::Loop> loops;
  loops.reserve(by_submap.size());
  for (const auto& entry : by_submap) loops.push_back(entry.second);
  return loops;
}

}  // namespace

std::string landmark_chart(const DiveHistory& history) {
  const Atlas& atlas = history.atlas;
  Interval east;
  Interval north;
  const auto shown = [&](const Vec3& position_m) {
    east.include(position_m.y());
    north.include(position_m.x());
    return in_plan(position_m);
  };
  std::vector<PlotPoint> track;
  for (const TrackPoint& point : history.smoothed.points()) track.push_back(shown(point.position_m));
  std::vector<TrackPoint> confirmed;
  std::vector<PlotPoint> tentative;
  for (const Atlas::Landmark& landmark : atlas.landmarks) {
    const PlotPoint place = shown(landmark.position_m);
    if (landmark.is_tentative()) {
      tentative.push_back(place);
    } else {
      confirmed.push_back({0, landmark.position_m, landmark.covariance});
    }
  }
  std::vector<PlotPoint> stations;
  for (const Atlas::Station& station : atlas.stations)
    stations.push_back(in_plan(station.T_world_point.translation));

  Plot plot = Plot::to_scale({east.padded(1), "east (m)"}, {north.padded(1), "north (m)"}, 700);
  std::vector<PlotPoint> centres;
  for (const TrackPoint& landmark : evenly_sampled(confirmed)) {
    plot.area(three_sigma_ellipse(landmark), "doubt faint");
    centres.push_back(in_plan(landmark.position_m));
  }
  std::vector<PlotPoint> found_in_loaded_map;
  for (const Atlas::Loop& loop : evenly_sampled(strongest_loops(atlas))) {
    if (loop.earlier) {
      plot.line({stations.at(*loop.earlier), stations.at(loop.later)}, "loop");
    } else {
      found_in_loaded_map.push_back(stations.at(loop.later));
    }
  }
  plot.dots(found_in_loaded_map, "loop found");
  plot.line(track, "smoothed thin");
  plot.dots(evenly_sampled(stations), "station");
  plot.dots(evenly_sampled(tentative), "seen");
  plot.dots(centres, "landmark");
  if (!track.empty()) plot.marker(track.front(), "start");
  return plot.svg("The landmarks from above");
}

std::string patch_chart(const DiveHistory& history) {
  const Atlas& atlas = history.atlas;
  Interval east;
  Interval north;
  std::vector<PlotPoint> track;
  for (const TrackPoint& point : history.smoothed.points()) {
    east.include(point.position_m.y());
    north.include(point.position_m.x());
    track.push_back(in_plan(point.position_m));
  }
  std::map<TimeNs, PlotPoint> cameras;
  std::vector<PlotPoint> patches;
  for (const Atlas::View& view : atlas.views) {
    cameras[view.stamp_ns] = in_plan(view.T_world_camera.translation);
    if (view.is_patch) patches.push_back(cameras[view.stamp_ns]);
  }
  std::map<TimeNs, TimeNs> oldest;
  for (const Atlas::Tie& tie : atlas.ties) {
    TimeNs& patch_ns = oldest.try_emplace(tie.view_ns, tie.patch_ns).first->second;
    patch_ns = std::min(patch_ns, tie.patch_ns);
  }

  Plot plot = Plot::to_scale({east.padded(1), "east (m)"}, {north.padded(1), "north (m)"}, 600);
  std::vector<PlotPoint> found_in_loaded_map;
  for (const auto& [view_ns, patch_ns] :
       evenly_sampled(std::vector<std::pair<TimeNs, TimeNs>>(oldest.begin(), oldest.end()))) {
    if (!cameras.contains(view_ns)) continue;
    if (cameras.contains(patch_ns)) {
      plot.line({cameras[patch_ns], cameras[view_ns]}, "loop");
    } else {
      found_in_loaded_map.push_back(cameras[view_ns]);
    }
  }
  plot.dots(found_in_loaded_map, "loop found");
  plot.line(track, "smoothed thin");
  plot.dots(evenly_sampled(patches), "landmark");
  if (!track.empty()) plot.marker(track.front(), "start");
  return plot.svg("The patches from above");
}

}  // namespace reckon
