#pragma once

#include <algorithm>
#include <array>

#include "common/time.hpp"

namespace reckon::mavlink {

/// The link's least delay one way, which the arrivals alone cannot show: half the quickest recent round trip.
class RoundTrips {
 public:
  void add(TimeNs trip_ns) {
    if (trip_ns <= kLongestNs) trips_ns_[count_++ % trips_ns_.size()] = std::max<TimeNs>(trip_ns, 0);
  }
  /// 0 until there are enough for one to have been prompt.
  [[nodiscard]] TimeNs one_way_ns() const {
    if (count_ < kLeastCount) return 0;
    return *std::min_element(trips_ns_.begin(), trips_ns_.begin() + std::min(count_, trips_ns_.size())) / 2;
  }

 private:
  static constexpr TimeNs kLongestNs = 200'000'000;
  static constexpr std::size_t kLeastCount = 3;

  std::array<TimeNs, 32> trips_ns_{};
  std::size_t count_ = 0;
};

}  // namespace reckon::mavlink
