#pragma once

#include "estimator/mapping/hindsight.hpp"
#include "estimator/mapping/patch_store.hpp"
#include "estimator/mapping/relocaliser.hpp"

namespace reckon {

/// All that has been mapped in one frame: the global level, what is known of each landmark, and which of the
/// filter's landmarks have turned out to be earlier ones.
class KnownMap {
 public:
  KnownMap(DiveKeys keys, bool keeps_hindsight, std::size_t patch_bytes = 0);

  [[nodiscard]] const DiveKeys& keys() const { return keys_; }
  [[nodiscard]] const std::map<MapKey, MappedLandmark>& landmarks() const { return landmarks_; }
  /// A submap's local map, with the names and in the frame of this one.
  [[nodiscard]] LocalMap as_mapped(LocalMap map) const;
  /// `is_tied` is the dive's.
  [[nodiscard]] SavedMap saved(const std::array<bool, 3>& is_tied) const;
  /// It needs `keeps_hindsight`.
  [[nodiscard]] Atlas atlas() const;

  void note_landmarks(const Submap& submap);
  /// Takes a closed submap, with its loop, its ties and the values that `joint` has found. Returns its
  /// number in the level.
  std::size_t store(const Submap& submap, const LocalMap& piece, const FoundLoop& loop, const Joint& joint,
                    std::span<const Tie> ties = {});
  /// Of a view and a patch that it has.
  void link(const Tie& tie);
  /// After that, forgets the names that nothing will use again.
  void tidy(const Submap& submap);
  /// Takes in an earlier map.
  void adopt(SavedMap map, const Relocation& found);

  GlobalLevel level;
  PatchStore patches;
  std::uint64_t evicted_patches = 0;

 private:
  [[nodiscard]] MapKey mapped_key(MapKey key) const;
  void unite(MapKey from, MapKey to);

  DiveKeys keys_;
  double baseline_scale_ = 1;
  std::map<MapKey, MappedLandmark> landmarks_;
  /// From a landmark that the filter holds to the earlier one that it is.
  std::map<MapKey, MapKey> aliases_;
  /// What the dive has given up for an earlier map's frame, and what that frame is tied to.
  std::array<bool, 3> released_{};
  std::array<bool, 3> adopted_ties_{};
  std::optional<MapHindsight> hindsight_;
};

}  // namespace reckon
