#pragma once

#include <deque>

#include "estimator/sidescan/detection.hpp"

namespace reckon {

/// A side-scan's picture and its detections, in memory that does not grow with the dive: rows are merged as
/// they become too many, and only the most salient objects are kept.
class Waterfall {
 public:
  /// Half of them to each side.
  static constexpr std::size_t kColumns = 864;

  struct Row {
    /// The ground range at either edge.
    double reach_m = 0;
    /// From port to starboard, summed over its pings.
    std::vector<float> sums = std::vector<float>(kColumns);
    std::uint64_t pings = 0;
  };
  /// An object at the sonar's own resolution, with range rising to the right.
  struct CloseUp {
    Detection detection;
    std::size_t width = 0;
    std::vector<std::uint8_t> greys;
  };

  /// `swath` is null after the last ping.
  void add(const Swath* swath, const std::vector<Detection>& found);

  /// The farthest ground range of any ping.
  [[nodiscard]] double reach_m() const { return reach_m_; }
  [[nodiscard]] std::uint64_t pings_per_row() const { return pings_per_row_; }
  /// Rows of kColumns, all over reach_m().
  [[nodiscard]] std::vector<std::uint8_t> greys() const;
  [[nodiscard]] const std::vector<Detection>& detections() const { return detections_; }
  /// The most salient first.
  [[nodiscard]] const std::vector<CloseUp>& close_ups() const { return close_ups_; }

 private:
  void add_row(const Swath& swath);
  void add_close_up(const Detection& detection);

  std::vector<Row> rows_;
  std::uint64_t pings_per_row_ = 1;
  double reach_m_ = 0;
  std::deque<Swath> recent_;
  std::vector<Detection> detections_;
  /// Those whose surroundings have yet to pass.
  std::vector<Detection> waiting_;
  std::vector<CloseUp> close_ups_;
};

}  // namespace reckon
