#include <doctest/doctest.h>

#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "recording/dive.hpp"
#include "recording/log_parts.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// A disk that the test can fill up or stall. A recorder's thread that was left behind keeps it alive.
struct FaultyDisk : std::enable_shared_from_this<FaultyDisk> {
  struct File : mcap::Output {
    void write(Bytes bytes) override {
      disk->stalled.wait(true);
      file->write(disk->full ? bytes.first(bytes.size() / 2) : bytes);
      if (disk->full) throw fs::filesystem_error("", std::make_error_code(std::errc::no_space_on_device));
    }
    void sync() override { file->sync(); }

    std::shared_ptr<FaultyDisk> disk;
    std::unique_ptr<mcap::Output> file;
  };

  mcap::OutputOpener opener() {
    return [disk = shared_from_this()](const fs::path& path) {
      auto file = std::make_unique<File>();
      file->disk = disk;
      file->file = mcap::create_file(path);
      return file;
    };
  }
  void release() {
    stalled = false;
    stalled.notify_all();
  }

  std::atomic<bool> full = false;
  std::atomic<bool> stalled = false;
};

/// A recorder with one device, a depth sensor and a camera of 4 by 2 pixels, which the test feeds.
struct RecorderBench {
  explicit RecorderBench(const std::vector<std::string>& assignments = {})
      : vehicle(open_vehicle(write_file(temp / "vehicle.yaml", R"(
record: {folder: rec, ring_capacity: 64}
devices: {recording: {driver: any}}
sensors:
  depth0: {device: recording, sensor_type: depth, sigma_m: 1, T_BS: &T [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}
  cam0: {device: recording, sensor_type: camera, T_BS: *T, resolution: [4, 2], camera_model: pinhole,
         intrinsics: [1, 1, 2, 1], distortion_model: none, distortion_coefficients: []}
)"),
                             assignments, {})),
        recorder(vehicle, disk->opener(), [this](const std::string& text) { told += text + '\n'; }),
        inlet(vehicle.rig, {0, 1}, 1000, bell, losses, recorder.feed(), 0) {}

  void feed_depths(int count) {
    for (int k = 0; k < count; ++k, ++sequence) {
      recorder.feed()->measurements.push({sequence, 0, {static_cast<TimeNs>(sequence), 0, DepthSample{1}}});
    }
  }
  void feed_frame(TimeNs time_ns) {
    Frame* frame = inlet.take_frame(1);
    REQUIRE(frame != nullptr);
    frame->time_ns = time_ns;
    frame->width = 4;
    frame->height = 2;
    frame->size = 8;
    inlet.push_frame(*frame);
  }
  void await(RecordState state) {
    REQUIRE(eventually([&] { return recorder.check().state == state; }));
  }
  /// What a reader finds on the disk now.
  std::vector<Arrival> on_disk() {
    const WarningHandler note = [this](const std::string& text) { read_warnings += text + '\n'; };
    read_warnings.clear();
    std::vector<Arrival> all;
    const auto rows = open_dive(vehicle.record.folder, {.all_types = true}, note).read({note});
    while (const auto row = rows->next()) all.push_back(*row);
    return all;
  }

  TempDir temp;
  std::shared_ptr<FaultyDisk> disk = std::make_shared<FaultyDisk>();
  std::string told;
  std::string read_warnings;
  Vehicle vehicle;
  Recorder recorder;
  Doorbell bell;
  LossCounts losses = LossCounts(2);
  Inlet inlet;
  std::uint64_t sequence = 0;
};

}  // namespace

TEST_CASE("the byte ring keeps messages whole around its end and drops what does not fit") {
  ByteRing ring(100);
  std::vector<std::uint8_t> message;
  for (std::uint32_t size = 0; size <= 84; ++size) {
    const std::string text = std::string(size, static_cast<char>(size)).replace(0, 1, size > 0 ? "<" : "");
    REQUIRE(ring.push(-5, size, bytes_of(text)));
    REQUIRE(!ring.push(0, 0, bytes_of(std::string(85 - size, 'x'))));
    REQUIRE(ring.pop(message).value_or(ByteRing::Label()).kind == size);
    REQUIRE(text_of(message) == text);
    REQUIRE(!ring.pop(message));
  }
  CHECK(ring.dropped() == 85);
}

TEST_CASE("raw bytes and frames reach the recording as the keys ask") {
  for (const std::string frames : {"jpeg", "raw", "off"}) {
    RecorderBench bench(
        {"record.frames=" + frames, frames == "off" ? "record.raw=false" : "record.raw=true"});
    bench.recorder.start();
    bench.inlet.trace(Direction::to_device, 1, bytes_of("CS\r"));
    bench.inlet.trace(Direction::from_device, 2, bytes_of("\x7f\x7f"));
    bench.feed_frame(7);
    bench.recorder.stop();

    std::string raw;
    LogParts parts(find_log_parts(bench.temp / "rec"), {});
    while (const auto entry = parts.next()) {
      if (const auto* bytes = std::get_if<mcap::LoggedBytes>(&*entry)) {
        raw +=
            std::string(bytes->device) + (bytes->to_device ? "<" : ">") + std::string(text_of(bytes->data));
      }
    }
    CHECK(raw == (frames == "off" ? "" : "recording<CS\rrecording>\x7f\x7f"));
    const std::vector<Arrival> rows = bench.on_disk();
    REQUIRE(rows.size() == (frames == "off" ? 0 : 1));
    if (!rows.empty()) CHECK(rows[0].image->extension == (frames == "raw" ? "png" : "jpg"));
    CHECK(bench.told.empty());
  }
}

TEST_CASE("a full disk is reported and retried and the gap is told on reading") {
  RecorderBench bench;
  bench.recorder.start();
  bench.await(RecordState::recording);
  bench.feed_depths(10);
  REQUIRE(eventually([&] { return bench.on_disk().size() == 10; }));
  const std::uint64_t bytes = fs::file_size(find_log_parts(bench.temp / "rec").at(0));
  REQUIRE(eventually([&] { return bench.recorder.check().bytes >= bytes; }));
  bench.disk->full = true;
  bench.feed_depths(1);
  bench.await(RecordState::failed);
  check_contains(bench.told, "not recording: No space left on device");
  bench.feed_depths(100);
  bench.disk->full = false;
  REQUIRE(eventually([&] {
    return bench.recorder.check().state == RecordState::recording && bench.on_disk().size() >= 74;
  }));
  bench.feed_depths(5);
  bench.recorder.stop();

  const RecordStatus status = bench.recorder.check();
  CHECK(status.failures == 1);
  CHECK(status.unsaved == 1);
  CHECK(status.dropped_measurements == 36);
  check_contains(bench.told, "recording again");
  CHECK(find_log_parts(bench.temp / "rec").size() == 2);
  CHECK(bench.on_disk().size() == 10 + 64 + 5);
  check_contains(bench.read_warnings, "1 measurements are missing before the stamp 11");
  check_contains(bench.read_warnings, "36 measurements are missing before the stamp 111");
}

TEST_CASE("a disk that is mounted late still gets the start of the run") {
  const TempDir mount;
  RecorderBench bench({"record.folder=" + (mount / "disk/rec").string()});
  bench.recorder.start();
  bench.feed_depths(10);
  bench.await(RecordState::failed);
  check_contains(bench.told, "No such file or directory");
  fs::create_directory(mount / "disk");
  bench.await(RecordState::recording);
  bench.recorder.stop();
  CHECK(bench.on_disk().size() == 10);
  CHECK(bench.read_warnings.empty());
}

TEST_CASE("a stalled disk is reported and leaves the camera its buffers") {
  RecorderBench bench;
  bench.disk->stalled = true;
  bench.recorder.start();
  for (TimeNs k = 0; k < 100; ++k) bench.feed_frame(k);
  bench.feed_depths(70);
  bench.await(RecordState::stalled);
  CHECK(bench.recorder.check().dropped_frames == 100 - RecordFeed::Frames::kWaiting);
  bench.disk->release();
  bench.await(RecordState::recording);
  bench.recorder.stop();
  CHECK(bench.on_disk().size() == 64 + RecordFeed::Frames::kWaiting);
  check_contains(bench.read_warnings, "the run's last 6 measurements are missing");
}

TEST_CASE("the service navigates and stops on a disk that never answers") {
  const Playback playback(usual_scenario(1, 10), 100);
  Vehicle vehicle = playback.vehicle();
  const std::size_t poses = serve(vehicle).poses.size();
  vehicle.record.folder = playback.temp / "rec";
  vehicle.record.ring_capacity = 64;
  const auto disk = std::make_shared<FaultyDisk>();
  disk->stalled = true;
  {
    std::string told;
    Service service(
        vehicle, [&told](const std::string& text) { told += text; }, disk->opener());
    Subscriber subscriber(playback.endpoint(), "pose");
    REQUIRE(eventually([&] { return service.count_subscriptions() == 1; }));
    service.start();
    for (std::size_t k = 0; k < poses; ++k) REQUIRE(subscriber.receive(std::chrono::seconds(30)));
    service.stop();
    check_contains(told, "too slow to wait for");
  }
  disk->release();
  // The thread that was left behind ends safely without the service.
  CHECK(eventually([&] { return disk.use_count() == 1; }));
}

TEST_CASE("the recorder's keys are checked") {
  const auto error_with = [](const std::string& one) {
    return input_error_of([&] { const RecorderBench bench({one}); });
  };
  check_contains(error_with("record.max_file_mb=6000"), "at most half of quota_mb");
  check_contains(error_with("record.frames=png"), "unknown value 'png'");
  check_contains(error_with("record.quota=5"), "'quota_mb'");
  CHECK(RecorderBench({"record.quota_mb=8"}).vehicle.record.max_file_bytes == 2'000'000);
  CHECK(RecorderBench({"record.folder=''"}).recorder.check().state == RecordState::off);
}

}  // namespace reckon::test
