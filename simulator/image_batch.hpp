#pragma once

#include "simulator/camera/renderer.hpp"

namespace reckon {

/// Renders frames and encodes them as the scenario's PNG or JPEG files, on several threads. The bytes do not
/// depend on how many.
class ImageBatch {
 public:
  /// Throws an InputError for a photograph that is unfit.
  ImageBatch(const World& world, unsigned threads);

  /// Whether this is a frame that has yet to get its image.
  [[nodiscard]] static bool lacks_image(const Arrival& arrival) {
    return arrival.measurement.type() == SensorType::camera && !arrival.image && !arrival.tracks;
  }
  /// Gives each of these frames its image.
  void render(std::span<Arrival> frames);

 private:
  /// One thread's, by sensor.
  using Renderers = std::vector<std::optional<Renderer>>;

  World world_;
  std::vector<Renderers> workers_;
};

}  // namespace reckon
