#pragma once

#include <memory>

#include "common/frame.hpp"
#include "estimator/local_surface.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// Makes a local surface of a stereo pair. The same frames give the same surface.
class SurfaceMaker {
 public:
  /// The rig must have a stereo pair.
  SurfaceMaker(const Rig& rig, const Settings& settings);
  SurfaceMaker(const SurfaceMaker&) = delete;
  SurfaceMaker& operator=(const SurfaceMaker&) = delete;
  ~SurfaceMaker();

  /// Frames are of their camera's resolution, and not JPEG.
  [[nodiscard]] LocalSurface make(const Frame& first, const Frame& second);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace reckon
