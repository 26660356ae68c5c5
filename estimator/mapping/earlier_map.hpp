#pragma once

#include "estimator/mapping/place_finder.hpp"

namespace reckon {

/// A map in another frame, in which the vehicle has not been found yet, and the search among its patches.
class EarlierMap {
 public:
  struct Found {
    Tie tie;
    /// A turn about the vertical, and a shift.
    Pose T_map_own;
  };

  /// Patches beyond `patch_bytes` are thinned out.
  EarlierMap(SavedMap map, std::size_t patch_bytes);

  /// Without its patches.
  [[nodiscard]] const SavedMap& map() const { return map_; }
  [[nodiscard]] SavedMap take() &&;

  /// `joint` has the view.
  void look_for(const Sighted& view, const Joint& joint);
  /// When the dive's own frame begins anew.
  void forget_views();
  /// Once two views agree on where the dive lies in the map, and neither fits anywhere else.
  [[nodiscard]] const std::optional<Found>& found() const { return found_; }

 private:
  SavedMap map_;
  PatchStore patches_;
  std::optional<Pose> last_T_map_own_;
  std::optional<Found> found_;
};

}  // namespace reckon
