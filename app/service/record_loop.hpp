#pragma once

#include <stop_token>

#include "app/service/record_feed.hpp"
#include "app/service/record_status.hpp"
#include "ipc/latest.hpp"
#include "recording/mcap/images.hpp"
#include "recording/mcap/log_writer.hpp"
#include "recording/mcap/part_store.hpp"

namespace reckon {

/// The recorder's thread, the only one that touches the disk: from the feed's rings into numbered parts. It
/// refers to nothing of the service, which may end while this is stuck in a write.
class RecordLoop {
 public:
  /// Touches no disk.
  RecordLoop(const Vehicle& vehicle, mcap::OutputOpener open);

  /// After a stop is requested, it empties the rings, closes the part and returns. It throws nothing.
  void run(const std::stop_token& stop);

  RecordFeed& feed() { return feed_; }
  /// For one other thread at a time.
  const RecordStatus& status() { return latest_.read(); }
  /// When the disk last let it go on. Any thread's.
  [[nodiscard]] TimeNs alive_ns() const { return alive_ns_; }

 private:
  RecordLoop(const Vehicle& vehicle, mcap::OutputOpener open, std::chrono::system_clock::time_point now);

  /// Returns whether there was anything to write.
  bool step();
  /// Empties the rings while a command has stopped the recording, up to one that starts it.
  bool discard();
  void pause(std::uint64_t measurements);
  void open_part();
  void close_part();
  void abandon_part(const std::string& problem);
  void note_synced();
  /// Each writes a bounded share, so that none holds up the others, and returns how many it took.
  std::size_t write_measurements();
  std::size_t write_bytes();
  std::size_t write_pings();
  std::size_t write_frames();
  void write_frame(const Frame& frame);

  RecordFeed feed_;
  RecordSettings settings_;
  std::string vehicle_text_;
  mcap::LogHeading heading_;
  mcap::OutputOpener open_;
  mcap::PartStore store_;
  mcap::JpegEncoder jpeg_;
  std::vector<std::uint8_t> message_;
  Ping ping_;
  /// From the ring of measurements.
  std::uint64_t popped_ = 0;
  /// Of a command to stop that has yet to be followed: how many measurements came before it.
  std::optional<std::uint64_t> pause_after_;
  /// Given while it was stopped. They lead the next part.
  std::deque<RecordFeed::Taken> unwritten_commands_;

  std::filesystem::path part_;
  std::unique_ptr<mcap::Output> output_;
  std::unique_ptr<mcap::LogWriter> log_;
  /// Messages that have gone into this part and are not yet safe.
  std::uint64_t unsynced_ = 0;
  std::uint64_t synced_bytes_ = 0;
  TimeNs sync_due_ns_ = 0;

  RecordStatus status_{RecordState::starting};
  Latest<RecordStatus> latest_;
  std::atomic<TimeNs> alive_ns_;
};

}  // namespace reckon
