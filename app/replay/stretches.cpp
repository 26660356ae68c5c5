#include "app/replay/stretches.hpp"

#include <numeric>

namespace reckon {

void extend_stretches(std::vector<FrameStretch>& stretches, TimeNs stamp_ns, const WindowUpdate& update) {
  if (update.is_break) {
    // A blackout would otherwise leave one for each of its frames.
    if (!stretches.empty() && stretches.back().frames == 1 && !stretches.back().has_view)
      stretches.pop_back();
    stretches.push_back({stamp_ns, stamp_ns});
  } else if (update.report.outcome == Outcome::used && !stretches.empty()) {
    stretches.back().last_ns = stamp_ns;
    ++stretches.back().frames;
  }
  if (!stretches.empty() && update.view_stamp_ns == stretches.back().last_ns)
    stretches.back().has_view = true;
}

bool MapPiece::holds(TimeNs time_ns) const {
  // An exposure may be this far from its stamp.
  constexpr TimeNs kMarginNs = 30'000'000;
  const auto stretch = std::ranges::lower_bound(stretches, time_ns - kMarginNs, {}, &FrameStretch::last_ns);
  return stretch != stretches.end() && stretch->first_ns - kMarginNs <= time_ns;
}

std::vector<MapPiece> pieces_of(std::span<const FrameStretch> stretches, std::span<const Atlas::Tie> ties) {
  // One more, for a map that was loaded.
  std::vector<std::size_t> labels(stretches.size() + 1);
  std::iota(labels.begin(), labels.end(), 0);
  const auto label_at = [&](TimeNs stamp_ns) {
    const auto after = std::ranges::upper_bound(stretches, stamp_ns, {}, &FrameStretch::first_ns);
    return after == stretches.begin() ? labels.back() : labels[after - stretches.begin() - 1];
  };
  for (const Atlas::Tie& tie : ties)
    std::ranges::replace(labels, label_at(tie.view_ns), label_at(tie.patch_ns));

  std::vector<MapPiece> pieces(labels.size());
  for (std::size_t k = 0; k < stretches.size(); ++k) {
    pieces[labels[k]].stretches.push_back(stretches[k]);
    pieces[labels[k]].frames += stretches[k].frames;
  }
  std::erase_if(pieces, [](const MapPiece& piece) { return piece.frames < 2; });
  std::ranges::stable_sort(pieces, std::greater(), &MapPiece::frames);
  return pieces;
}

}  // namespace reckon
