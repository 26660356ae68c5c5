#include "estimator/navigation/timeline.hpp"

#include <tuple>

namespace reckon {
namespace {

auto fusion_order(const Timeline::Entry& entry) {
  const Measurement& measurement = entry.measurement;
  return std::tuple(measurement.time_ns, measurement.type(), entry.window == nullptr, measurement.sensor);
}

}  // namespace

bool Timeline::has_passed(const Measurement& measurement, const WindowUpdate* window) const {
  return fusion_order({measurement, false, window}) <= fusion_order(last_popped_);
}

std::optional<std::size_t> Timeline::insert(const Measurement& measurement, const WindowUpdate* window) {
  const Entry entry{measurement, false, window};
  const auto order = fusion_order(entry);
  std::size_t place = size_;
  while (place > 0 && order < fusion_order((*this)[place - 1])) --place;
  if (place > 0 && order == fusion_order((*this)[place - 1])) return std::nullopt;
  for (std::size_t index = size_++; index > place; --index) (*this)[index] = (*this)[index - 1];
  (*this)[place] = entry;
  return place;
}

std::size_t Timeline::count_before_window(TimeNs time_ns) {
  const auto order = std::tuple(time_ns, SensorType::camera, false, SensorId{0});
  std::size_t count = size_;
  while (count > 0 && order <= fusion_order((*this)[count - 1])) --count;
  return count;
}

Timeline::Entry Timeline::pop() {
  const Entry entry = (*this)[0];
  first_ = (first_ + 1) % ring_.size();
  --size_;
  last_popped_ = entry;
  return entry;
}

}  // namespace reckon
