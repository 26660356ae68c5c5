#pragma once

#include <deque>

#include "common/measurement_stream.hpp"

namespace reckon {

/// A recording has a camera's stamp where the filter took it, and the image where the disk had time for it,
/// if at all. This reads ahead, within bounds, to put each image back with its stamp, and each of a
/// side-scan's pings likewise.
class FrameJoiner {
 public:
  /// `awaits_content` is for a camera's stamp whose image or tracks may be yet to come.
  void add_measurement(const Arrival& arrival, bool awaits_content);
  /// An image, tracks or a ping, under the stamp of their measurement.
  void add_content(const Arrival& content);

  /// Whether nothing that is still to be read can add to the oldest measurement.
  [[nodiscard]] bool is_ready() const;
  /// The oldest, ready or not.
  std::optional<Arrival> take();

 private:
  struct Held {
    Arrival arrival;
    bool awaits_content = false;
  };

  std::deque<Held> held_;
  std::size_t held_images_ = 0;
  /// Contents that were written before their stamps.
  std::deque<Arrival> early_;
  std::deque<Arrival> early_pings_;
};

}  // namespace reckon
