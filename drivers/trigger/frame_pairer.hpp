#pragma once

#include <array>
#include <optional>

#include "drivers/trigger/pulse_feed.hpp"

namespace reckon::trigger {

/// Finds the pulse that fired each frame of one camera. It has no clock or I/O, and allocates nothing.
///
/// The lead of the pulses' number over the camera's count stays the same when frames are lost, and grows when
/// a trigger is missed or either side restarts. The last pulse before a frame's arrival gives a lead that is
/// right if the frame was prompt, and too great if it was late. So a frame that shows the known lead proves
/// it, for itself and all before it. A new lead is believed once several frames in a row show it, steadily.
/// Frames wait for one or the other, and are given up if neither comes.
class FramePairer {
 public:
  /// How many frames may wait.
  static constexpr std::size_t kCapacity = 12;

  struct Verdict {
    /// As given to add_frame().
    std::size_t tag = 0;
    /// Nothing if it is not certain.
    std::optional<Pulse> pulse;
  };

  void add_pulse(const Pulse& pulse);
  /// `latest_ns` is the latest that its pulse can have been: the arrival, less the exposure and the least
  /// time of transfer. Call next() until it gives nothing before adding another.
  void add_frame(std::size_t tag, std::uint64_t count, TimeNs latest_ns);
  /// Verdicts come in the frames' order, one for each.
  std::optional<Verdict> next(TimeNs now_ns);

 private:
  struct Waiting {
    std::size_t tag = 0;
    std::uint64_t count = 0;
    TimeNs latest_ns = 0;
  };
  /// What a frame's time alone suggests.
  struct Sighting {
    std::uint64_t lead = 0;
    /// From the pulse to the frame, in periods.
    double phase = 0;
  };
  using Sightings = std::array<std::optional<Sighting>, kCapacity>;
  static constexpr std::size_t kHistory = 128;

  /// 0 is the newest.
  [[nodiscard]] const Pulse& recent(std::size_t age) const {
    return pulses_[(pulse_count_ - 1 - age) % kHistory];
  }
  [[nodiscard]] std::optional<Sighting> sight(const Waiting& frame) const;
  [[nodiscard]] static bool agree(const Sightings& sightings, std::size_t first);
  Verdict pair_oldest();
  Verdict release_oldest(const std::optional<Pulse>& pulse);

  std::array<Pulse, kHistory> pulses_{};
  std::size_t pulse_count_ = 0;
  std::array<Waiting, kCapacity> waiting_{};
  std::size_t waiting_count_ = 0;
  std::optional<std::uint64_t> lead_;
  std::uint64_t last_paired_ = 0;
};

}  // namespace reckon::trigger
