#include "estimator/smoother/forward_pass.hpp"

namespace reckon {

ForwardPass::ForwardPass(const Rig& rig, const Settings& settings, Listener& listener)
    : listener_(listener),
      navigator_(rig, settings, true),
      has_imu_(rig.has(SensorType::imu)),
      tied_(settings.max_keyframes),
      last_keyframe_(settings.max_keyframes) {}

void ForwardPass::add(const Timeline::Entry& entry) {
  const Measurement& measurement = entry.measurement;
  if (entry.window != nullptr && entry.window->is_keyframe) last_keyframe_ = *entry.window;
  if (!navigator_.ready()) {
    navigator_.process(entry);
    if (navigator_.ready()) {
      add_node(false);
      listener_.on_pose_due();
    }
    return;
  }
  navigator_.advance(measurement);
  listener_.on_advanced();

  const std::uint32_t moves = navigator_.frame().move_count();
  if ((entry.command || navigator_.frame().may_move_on(measurement.type())) &&
      listener_.wants_node_before(entry))
    add_node(false);
  if (entry.window != nullptr && !has_imu_ && !entry.window->is_keyframe) {
    navigator_.fuse({measurement, entry.paces, &tied_to_keyframe(*entry.window)});
  } else {
    navigator_.fuse(entry);
  }
  if (navigator_.frame().move_count() != moves) add_node(true);

  if (entry.paces) listener_.on_pose_due();
  if (to_seconds(measurement.time_ns - node_ns_) >= kNodeIntervalS) add_node(false);
}

void ForwardPass::finish() {
  if (!navigator_.ready()) return;
  navigator_.preview(last_keyframe_);
  add_node(false);
}

void ForwardPass::resume(const Navigator& settled, const WindowUpdate& last_keyframe) {
  navigator_ = settled;
  navigator_.shed_views();
  last_keyframe_ = last_keyframe;
  if (navigator_.ready()) add_node(false);
}

const WindowUpdate& ForwardPass::tied_to_keyframe(const WindowUpdate& update) {
  constexpr double kSigma = 5e-4;  // in radians, and in the window's units
  const WindowFactor& live = update.live;
  if (update.retired.rows > 0 || live.count < 2 || live.frames[live.count - 1].time_ns != update.time_ns) {
    return update;
  }
  tied_ = update;
  WindowFactor& tie = tied_.retired;
  const WindowFrame& keyframe = live.frames[live.count - 2];
  tie.count = 2;
  tie.scale = live.scale;
  tie.frames[0] = {keyframe.time_ns, {}};
  tie.frames[1] = {update.time_ns,
                   keyframe.T_oldest_camera.inverse() * live.frames[live.count - 1].T_oldest_camera};
  tie.rows = 6;
  tie.root.topLeftCorner<7, 6>().setZero();
  tie.root.block<6, 6>(window_error_index(1), 0).diagonal().setConstant(1 / kSigma);
  tie.residual.setZero();
  return tied_;
}

void ForwardPass::add_node(bool moves_frame) {
  listener_.on_node(moves_frame);
  navigator_.mark();
  node_ns_ = navigator_.time_ns();
}

}  // namespace reckon
