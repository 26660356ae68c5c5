#include "app/supervision/checkpoint_writer.hpp"

#include <utility>

#include "common/host_clock.hpp"

namespace reckon {

void CheckpointWriter::on_pose(const NumberedPose& pose) {
  newest_.write({boot_, host_now_ns(), pose.estimate});
  // At once, or the next run might raise the counter to a value that has been published already.
  if (std::exchange(jump_count_, pose.estimate.jump_count) != pose.estimate.jump_count) bell_.ring();
}

void CheckpointWriter::run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { bell_.ring(); });
  TimeNs written_ns = 0;
  bool is_failing = false;
  while (!stop.stop_requested()) {
    bell_.wait(std::chrono::nanoseconds(to_ns(settings_.period_s)));
    const Checkpoint& checkpoint = newest_.read();
    if (checkpoint.taken_ns == written_ns) continue;
    try {
      write_checkpoint(settings_.file, checkpoint);
      written_ns = checkpoint.taken_ns;
      if (std::exchange(is_failing, false)) warn_("the checkpoint is written again");
    } catch (const std::runtime_error& error) {
      if (!std::exchange(is_failing, true))
        warn_(std::string("the checkpoint cannot be written, so a crash would lose the position: ") +
              error.what());
    }
  }
}

}  // namespace reckon
