#include "ipc/telemetry/feed.hpp"

#include <doctest/doctest.h>

#include "ipc/telemetry/reception.hpp"

namespace reckon::telemetry {
namespace {

/// A feed with no budget of its own, behind a link with an endless buffer, in made-up time.
struct SlowLink {
  SlowLink(double bit_s, int track_points, int map_points) : bytes_s(bit_s / 8) {
    for (int k = 0; k < track_points; ++k)
      bulletin.add(TrackPoint{k * TimeNs{500'000'123}, {0.5 * k, 0, 20}, 1, 3.0F});
    for (int k = 0; k < map_points; ++k)
      bulletin.add(std::array{0.3F * static_cast<float>(k % 50), 1.0F, 20.0F});
    bulletin.packed_thumbnail = std::make_shared<Buffer>(pack(Thumbnail{.jpeg = Buffer(3000)}));
  }

  void run(double duration_s) {
    for (const TimeNs end_ns = now_ns + to_ns(duration_s); now_ns < end_ns; now_ns += to_ns(0.01)) {
      bulletin.pose = std::make_shared<PoseReport>(
          PoseReport{.time_ns = now_ns, .altitude_m = 3.0F, .geodetic = LatLon()});
      while (const auto message = feed.next(now_ns, true)) {
        busy_ns = std::max(busy_ns, now_ns) + to_ns(cost_bytes(message->size()) / bytes_s);
        under_way.emplace_back(busy_ns, *message);
      }
      for (; !under_way.empty() && under_way.front().first <= now_ns; under_way.pop_front()) {
        if (const auto event = reception.take(under_way.front().second)) note(*event);
        feed.hear(reception.receipt(), now_ns);
      }
      oldest_pose_s = std::max(oldest_pose_s, to_seconds(now_ns - pose_ns));
    }
  }

  void note(const Event& event) {
    if (const auto* pose = std::get_if<PoseReport>(&event)) {
      pose_ns = pose->time_ns;
      ++poses;
    }
    if (std::holds_alternative<TrackRun>(event)) track_s = to_seconds(now_ns);
    if (std::holds_alternative<MapRun>(event)) first_map_s = std::min(first_map_s, to_seconds(now_ns));
    thumbnails += std::holds_alternative<Thumbnail>(event) ? 1 : 0;
  }

  double bytes_s;
  Bulletin bulletin{100'000, 100'000};
  Feed feed{bulletin, {{"v", 1}, 1}, {}, 5, 0};
  Reception reception;
  std::deque<std::pair<TimeNs, Buffer>> under_way;
  TimeNs now_ns = 0;
  TimeNs busy_ns = 0;

  TimeNs pose_ns = 0;
  int poses = 0;
  int thumbnails = 0;
  /// The greatest age that the station's newest pose has had.
  double oldest_pose_s = 0;
  double track_s = 0;
  double first_map_s = 1e9;
};

}  // namespace

TEST_CASE("at 10 kbit/s poses stay fresh while the track and then the map and a thumbnail catch up") {
  SlowLink link(10'000, 1200, 20'000);
  link.run(60);
  MESSAGE("oldest pose ", link.oldest_pose_s, " s; ", link.poses / 60.0, " poses/s; track whole after ",
          link.track_s, " s");
  CHECK(link.oldest_pose_s < 2.5);
  CHECK(link.poses > 150);
  CHECK(link.reception.receipt().next_track_point == 1200);
  CHECK(link.track_s < 35);
  CHECK(link.first_map_s > link.track_s);
  CHECK(link.reception.receipt().next_map_point < 20'000);
  CHECK(link.thumbnails == 1);
}

TEST_CASE("a fast link is filled and its poses keep their rate") {
  SlowLink link(10e6, 50'000, 50'000);
  link.run(4);
  CHECK(link.reception.receipt().next_track_point == 50'000);
  CHECK(link.reception.receipt().next_map_point == 50'000);
  CHECK(link.poses >= 19);
  CHECK(link.poses <= 21);
}

TEST_CASE("a station that confirms nothing is sent little") {
  SlowLink link(10'000, 5000, 0);
  std::size_t bytes = 0;
  for (TimeNs now_ns = 0; now_ns < to_ns(3600); now_ns += to_ns(0.5))
    bytes += link.feed.next(now_ns, true).value_or(Buffer()).size();
  CHECK(bytes < 3000);
}

}  // namespace reckon::telemetry
