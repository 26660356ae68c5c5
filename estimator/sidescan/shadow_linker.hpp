#pragma once

#include "estimator/sidescan/shadow_finder.hpp"

namespace reckon {

/// Shadows that touch from ping to ping, summed up, so that one of any length takes the same room.
struct Blob {
  TimeNs first_ns = 0;
  TimeNs last_ns = 0;
  std::uint64_t first_ping = 0;
  std::uint64_t last_ping = 0;
  /// On the ground, from the nearest highlight to the farthest shadow.
  double near_m = 0;
  double far_m = 0;
  double height_m = 0;
  bool is_open_ended = false;
  /// Its start or its end was not seen.
  bool is_cut = false;
  double peak_highlight_sigmas = 0;
  double shadow_sigmas_squared = 0;

  /// Each shadow counts by its height, so that the object's fringes count little. Divide the others by it.
  double weight = 0;
  double highlight_sigmas = 0;
  double shadow_level = 0;
  double after_first_s = 0;
  double altitude_m = 0;
  /// Slant ranges.
  double highlight_from_m = 0;
  double shadow_from_m = 0;

  /// `other` began no earlier.
  void absorb(const Blob& other);
};

class ShadowLinker {
 public:
  /// Takes one ping's shadows, and returns the blobs that have ended before it.
  std::vector<Blob> add(const std::vector<Shadow>& shadows, TimeNs time_ns, std::uint64_t ping,
                        double altitude_m);
  /// Ends all blobs, as cut.
  std::vector<Blob> cut();

  struct Open {
    Blob blob;
    /// Where its shadows were in its last ping.
    double from_m = 0;
    double to_m = 0;
  };
  [[nodiscard]] const std::vector<Open>& open() const { return open_; }

 private:
  std::vector<Open> open_;
  bool is_first_ping_ = true;
};

}  // namespace reckon
