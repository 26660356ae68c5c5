#pragma once

#include <array>
#include <chrono>
#include <string_view>
#include <utility>

namespace reckon {

enum class Stage : std::uint8_t {
  read,
  filter,
  write,
  smooth,
  report,
  decode,
  track,
  adjust,
  map,
  detect,
  mapper,
  surface
};
inline constexpr std::array<std::string_view, 12> kStageNames = {"read",   "filter", "write",  "smooth",
                                                                 "report", "decode", "track",  "adjust",
                                                                 "map",    "detect", "mapper", "surface"};

/// Shares the elapsed time out among the stages of a replay.
class StageClock {
 public:
  /// Returns the stage that it leaves.
  Stage enter(Stage stage) {
    const Clock::time_point now = Clock::now();
    seconds_.at(static_cast<std::size_t>(stage_)) +=
        std::chrono::duration<double>(now - std::exchange(entered_, now)).count();
    return std::exchange(stage_, stage);
  }

  /// In the order of kStageNames, up to the last enter().
  [[nodiscard]] const std::array<double, kStageNames.size()>& seconds() const { return seconds_; }

 private:
  using Clock = std::chrono::steady_clock;

  Stage stage_ = Stage::read;
  Clock::time_point entered_ = Clock::now();
  std::array<double, kStageNames.size()> seconds_{};
};

/// Is in a stage for as long as it lives.
class StageScope {
 public:
  StageScope(StageClock& clock, Stage stage) : clock_(clock), outer_(clock.enter(stage)) {}
  StageScope(const StageScope&) = delete;
  StageScope& operator=(const StageScope&) = delete;
  ~StageScope() { clock_.enter(outer_); }

 private:
  StageClock& clock_;
  Stage outer_;
};

}  // namespace reckon
