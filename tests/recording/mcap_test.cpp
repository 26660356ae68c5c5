#include <doctest/doctest.h>

#include <sstream>

#include "recording/mcap/log_reader.hpp"
#include "recording/mcap/log_writer.hpp"
#include "recording/mcap/part_store.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

struct MemoryOutput : mcap::Output {
  void write(Bytes more) override { bytes += text_of(more); }
  void sync() override { synced.push_back(bytes.size()); }

  std::string bytes;
  std::vector<std::size_t> synced;
};

/// Depths of 0 to 29 m at negative stamps, with a sync after each ten.
MemoryOutput depth_log(const std::function<void(mcap::LogWriter&)>& more = {}, bool live = false) {
  MemoryOutput output;
  mcap::LogWriter log(output,
                      {live, "the rig", {}, {{"depth0", SensorType::depth}, {"cam0", SensorType::camera}}});
  if (more) more(log);
  for (int k = 0; k < 30; ++k) {
    log.add_measurement(k - 100, k, {k - 100, 0, DepthSample{static_cast<double>(k)}});
    if (k % 10 == 9) log.file().sync();
  }
  log.file().finish();
  return output;
}

struct ReadBack {
  /// Those that came back right, from the first on.
  std::size_t depths = 0;
  std::vector<std::string> warnings;
};

ReadBack read_depths(const std::string& file, std::size_t limit = mcap::kMaxRecordBytes) {
  ReadBack back;
  std::istringstream in(file);
  mcap::LogReader reader(
      in, "log.mcap", [&back](const std::string& warning) { back.warnings.push_back(warning); }, limit);
  while (const auto entry = reader.next()) {
    const auto* logged = std::get_if<mcap::LoggedMeasurement>(&*entry);
    if (logged == nullptr) continue;
    const auto expected = static_cast<TimeNs>(back.depths);
    if (logged->time_ns == expected - 100 &&
        std::get<DepthSample>(logged->sample).depth_m == static_cast<double>(expected))
      ++back.depths;
  }
  return back;
}

std::string error_reading(const std::string& file, std::size_t limit = mcap::kMaxRecordBytes) {
  return input_error_of([&] { read_depths(file, limit); });
}

}  // namespace

TEST_CASE("an MCAP file that is cut anywhere or ends in zeros gives all that was synced") {
  const MemoryOutput log = depth_log();
  CHECK(read_depths(log.bytes).depths == 30);
  CHECK(read_depths(log.bytes).warnings.empty());
  for (std::size_t size = 0; size < log.bytes.size(); ++size) {
    const std::size_t syncs = std::ranges::count_if(log.synced, [&](std::size_t end) { return end <= size; });
    for (const std::size_t zeros : {0, 5000}) {
      const ReadBack back = read_depths(log.bytes.substr(0, size) + std::string(zeros, '\0'));
      REQUIRE(back.depths >= std::min<std::size_t>(10 * syncs, 30));
      REQUIRE(back.warnings.size() == 1);
    }
  }
  check_contains(read_depths(log.bytes.substr(0, log.synced[0] + 20)).warnings.at(0),
                 "log.mcap: at byte " + std::to_string(log.synced[0]) + ": it was never closed");
}

TEST_CASE("a changed bit anywhere in a closed MCAP file is found") {
  const MemoryOutput log = depth_log();
  for (std::size_t place = 0; place < log.bytes.size() - mcap::kMagic.size(); ++place) {
    std::string file = log.bytes;
    file[place] ^= 0x10;
    REQUIRE_MESSAGE(error_reading(file).starts_with("log.mcap: "), place);
  }
  std::string file = log.bytes;
  file[log.synced[0] + 33] ^= 1;
  CHECK(error_reading(file) == "log.mcap: at byte " + std::to_string(log.synced[0]) +
                                   ": it is damaged: the checksum of a chunk is wrong");
}

TEST_CASE("the MCAP reader refuses what is too large or not what it claims") {
  const std::vector<std::uint8_t> zeros(100'000);
  const auto with = [](const std::function<void(mcap::LogWriter&)>& more) { return depth_log(more).bytes; };
  const auto add_frame = [&](int width) {
    return with([&](auto& log) { log.add_frame(0, {0, 1, 0, width, 100}, PixelFormat::grey8, zeros); });
  };
  CHECK(error_reading(add_frame(1000)) == "no error");
  check_contains(error_reading(add_frame(1000), 50'000), "a chunk is larger than the limit");
  check_contains(error_reading(add_frame(1001)), "pixels do not match");
  check_contains(error_reading(with([&](auto& log) { log.add_side_file("big", zeros); }), 50'000),
                 "a record is larger than the limit");
  for (const char* name : {"../up", "/root", "a/../../up", ""}) {
    check_contains(error_reading(with([&](auto& log) { log.add_side_file(name, {}); })), "has the name");
  }
  check_contains(
      error_reading(with([](auto& log) { log.file().add_message(0, 0, 0, bytes_of("not a table")); })),
      "does not fit its schema");
  check_contains(error_reading(with([](auto& log) {
                   log.file().add_metadata("reckon", {{"version", "2"}});
                 })),
                 "newer Reckon");
  CHECK(error_reading("timestamp_ns,depth_m\n") == "log.mcap: it is not an MCAP file");
}

TEST_CASE("the quota deletes the recorder's oldest parts and nothing else") {
  const TempDir temp;
  const std::string recorded = depth_log({}, true).bytes;
  // The older run has the later date, as after a start without a clock.
  const fs::path older = temp / "run-000001-20300101T000000Z";
  const fs::path newer = temp / "run-000002-19700101T000000Z";
  const std::vector<fs::path> parts = {write_file(older / "part-000001.mcap", recorded),
                                       write_file(newer / "part-000001.mcap", recorded),
                                       write_file(newer / "part-000002.mcap", recorded)};
  const std::vector<fs::path> users = {write_file(newer / "notes.txt", recorded),
                                       write_file(newer / "part-000003.mcap", depth_log().bytes),
                                       write_file(temp / "best dive/part-000001.mcap", recorded),
                                       write_file(temp / "part-000001.mcap", recorded)};
  fs::create_directory_symlink(temp / "best dive", temp / "run-000000-20200101T000000Z");

  mcap::PartStore store(temp.path(), "20250101T000000Z", 4 * recorded.size());
  CHECK(store.next_part() == temp / "run-000003-20250101T000000Z/part-000001.mcap");
  store.make_room(recorded.size());
  CHECK(store.deleted() == 0);
  store.make_room(recorded.size() + 1);
  CHECK(!fs::exists(older));
  CHECK(fs::exists(parts[1]));
  store.make_room(100 * recorded.size());
  CHECK(store.deleted() == 3);
  for (const fs::path& file : parts) CHECK(!fs::exists(file));
  for (const fs::path& file : users) CHECK(fs::exists(file));
}

TEST_CASE("a file that is deleted under its writer fails the next sync") {
  const TempDir temp;
  const auto output = mcap::create_file(temp / "part");
  output->sync();
  CHECK_THROWS_AS((void)mcap::create_file(temp / "part"), fs::filesystem_error);
  fs::remove(temp / "part");
  CHECK_THROWS_AS(output->sync(), fs::filesystem_error);
}

}  // namespace reckon::test
