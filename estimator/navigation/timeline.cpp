#include "estimator/navigation/timeline.hpp"

#include <tuple>

namespace reckon {
namespace {

auto fusion_order(const Measurement& measurement) {
  return std::tuple(measurement.time_ns, measurement.type(), measurement.sensor);
}

}  // namespace

bool Timeline::has_passed(const Measurement& measurement) const {
  return fusion_order(measurement) <= fusion_order(last_popped_);
}

std::optional<std::size_t> Timeline::insert(const Measurement& measurement) {
  const auto order = fusion_order(measurement);
  std::size_t place = size_;
  while (place > 0 && order < fusion_order((*this)[place - 1].measurement)) --place;
  if (place > 0 && order == fusion_order((*this)[place - 1].measurement)) return std::nullopt;
  for (std::size_t index = size_++; index > place; --index) (*this)[index] = (*this)[index - 1];
  (*this)[place] = {measurement};
  return place;
}

Timeline::Entry Timeline::pop() {
  const Entry entry = (*this)[0];
  first_ = (first_ + 1) % ring_.size();
  --size_;
  last_popped_ = entry.measurement;
  return entry;
}

}  // namespace reckon
