#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

enum class Alignment : std::uint8_t { none, rigid, similarity };

struct ScoreOptions {
  Alignment alignment = Alignment::none;
  bool horizontal = false;
  /// Skips this much of the reference.
  double after_s = 0;
  /// The stretch of the relative error; 0 for a tenth of the distance.
  double segment_m = 0;
};

struct Score {
  double rmse_m = 0;
  double median_m = 0;
  double max_m = 0;
  double final_m = 0;
  /// The share of the reference's poses that have an estimate.
  double coverage = 0;
  double distance_m = 0;
  double segment_m = 0;
  /// The RMS error of the displacement over each stretch of `segment_m`, in metres and in % of the stretch.
  std::optional<double> relative_rmse_m;
  std::optional<double> relative_percent;
  /// How much the error changed from the first pose to the last, in % of the distance.
  std::optional<double> drift_percent;
};

/// Gives an estimate's poses in time order, and then nothing.
using PoseSource = std::function<std::optional<StampedPose>()>;

/// The estimate is interpolated at the reference's times, but not across a gap of more than 2 s. Nothing if
/// it covers fewer than three of them.
[[nodiscard]] std::optional<Score> score(const std::vector<StampedPose>& reference,
                                         const PoseSource& estimate, const ScoreOptions& options);

[[nodiscard]] nlohmann::ordered_json to_json(const Score& score);

}  // namespace reckon
