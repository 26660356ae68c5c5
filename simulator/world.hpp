#pragma once

#include "simulator/scene/scene.hpp"

namespace reckon {

/// What a camera or a profiler moves through. The three must outlive whatever is given this.
struct World {
  const Scenario& scenario;
  const Path& path;
  const Scene& scene;
};

}  // namespace reckon
