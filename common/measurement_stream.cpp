#include "common/measurement_stream.hpp"

#include <algorithm>
#include <utility>

namespace reckon {

MergedStream::MergedStream(std::vector<std::unique_ptr<MeasurementStream>> streams)
    : streams_(std::move(streams)) {
  for (const auto& stream : streams_) heads_.push_back(stream->next());
}

std::optional<Arrival> MergedStream::next() {
  const auto first = std::ranges::min_element(heads_, [](const auto& a, const auto& b) {
    if (!a || !b) return a.has_value();
    return std::pair(a->arrival_ns, a->measurement.type()) < std::pair(b->arrival_ns, b->measurement.type());
  });
  if (first == heads_.end() || !*first) return std::nullopt;
  return std::exchange(*first, streams_[first - heads_.begin()]->next());
}

double MergedStream::progress() const {
  double least = 1;
  for (const auto& stream : streams_) least = std::min(least, stream->progress());
  return least;
}

}  // namespace reckon
