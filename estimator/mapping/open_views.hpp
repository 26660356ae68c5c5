#pragma once

#include <deque>
#include <functional>

#include "estimator/mapping/known_map.hpp"
#include "estimator/mapping/place_finder.hpp"

namespace reckon {

/// The open submap's views: the surfaces that await their poses, and the ties that have been found. Each view
/// is weighed once, and its ties count with every report until the submap closes.
class OpenViews {
 public:
  /// Makes `joint` anew with these patches in it. False if there is no time for that.
  using Fetch = std::function<bool(Joint& joint, std::span<const MapKey> patches)>;

  void add(SeenSurface seen);
  /// The submap's views whose surfaces have come and have not been taken yet.
  [[nodiscard]] std::vector<Sighted> take(const Submap& submap, const DiveKeys& keys);

  /// Ties a view to the patches that it sees again, in `joint` too, and makes it a patch if it deserves that.
  void weigh(Sighted view, Joint& joint, KnownMap& known, const Fetch& fetch, MapperStatus& status);

  /// For a joint that was made anew. It must have patches().
  void apply(Joint& joint) const;
  /// Those that the ties name.
  [[nodiscard]] std::vector<MapKey> patches() const;
  /// As the submap closes, or is given up.
  std::vector<Tie> take_ties() { return std::exchange(ties_, {}); }

 private:
  std::deque<SeenSurface> waiting_;
  std::vector<Tie> ties_;
};

}  // namespace reckon
