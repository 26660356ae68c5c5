#pragma once

#include "app/service/outlet.hpp"

namespace reckon {

/// Judges from the filter's reports, one a second, whether a restart would help.
///
/// That a report comes at all shows that the filter's loop and the publisher's turn. Beyond that, the filter
/// is stuck only if it used to make poses, and now takes measurements and makes none. Silent sensors are not
/// its fault; and a run that has never worked is not restarted, since the next would be the same.
class Progress {
 public:
  explicit Progress(const Rig& rig);

  void note(const FilterHealth& health);
  [[nodiscard]] bool is_stuck() const;
  /// In a few words, which change only when the state does.
  [[nodiscard]] std::string summary() const;

 private:
  struct Watched {
    std::string name;
    bool brings_poses = false;
  };

  std::vector<Watched> sensors_;
  FilterHealth last_;
  std::uint64_t measurements_ = 0;
  bool has_new_pose_ = false;
  std::uint64_t fruitful_reports_ = 0;
  /// Since the last pose.
  std::uint64_t barren_reports_ = 0;
};

}  // namespace reckon
