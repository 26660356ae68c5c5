#include "estimator/navigation/timeline.hpp"

#include <tuple>

namespace reckon {
namespace {

auto fusion_order(const Timeline::Entry& entry) {
  const Measurement& measurement = entry.measurement;
  // The sightings of one scan go nearest first.
  const auto* sighting = std::get_if<LandmarkSample>(&measurement.sample);
  const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
  return std::tuple(measurement.time_ns, measurement.type(), entry.window == nullptr, measurement.sensor,
                    sighting != nullptr ? Triple{finite(sighting->range_m), finite(sighting->bearing_rad),
                                                 finite(sighting->elevation_rad)}
                                        : Triple{});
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
  const auto order = std::tuple(time_ns, SensorType::camera, false, SensorId{0}, Triple{});
  std::size_t count = size_;
  while (count > 0 && order <= fusion_order((*this)[count - 1])) --count;
  return count;
}

const Timeline::Entry& Timeline::due(std::size_t index) {
  Entry& entry = (*this)[index];
  if (entry.measurement.type() == SensorType::landmarks) {
    const Measurement& next = (*this)[index + 1].measurement;
    entry.scan_goes_on = index + 1 < size_ && next.time_ns == entry.measurement.time_ns &&
                         next.sensor == entry.measurement.sensor;
  }
  return entry;
}

Timeline::Entry Timeline::pop() {
  const Entry entry = due(0);
  first_ = (first_ + 1) % ring_.size();
  --size_;
  last_popped_ = entry;
  return entry;
}

}  // namespace reckon
