#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Random bumps on a surface.
struct RoughnessPlan {
  /// No bump or hollow is larger. Zero is smooth.
  double amplitude_m = 0;
  /// Of the main bumps. There are others down to a quarter of it.
  double wavelength_m = 4;
};

/// A height field: a level, less the heights of a file, with bumps on top.
struct SeabedPlan {
  double depth_m = 0;
  /// In place of `depth_m` and `file`: the ground rises and falls so as to lie this far below the path.
  std::optional<double> altitude_m;
  RoughnessPlan roughness;
  /// An ESRI ASCII grid or a grey image. Empty for none.
  std::filesystem::path file;
  /// North and east of the file's middle. Without it a grid lies where its header says, an image at zero.
  std::optional<Vec2> centre_m;
  /// Of an image: the side of a pixel, and how far white is above black.
  double cell_m = 1;
  double height_m = 1;
};

/// A closed tube about the path.
struct CavePlan {
  double radius_m = 2;
  RoughnessPlan roughness{0.4, 3};
};

/// A hollow hull with hatches, breaches and a deckhouse. It rests on the seabed.
struct WreckPlan {
  Vec2 centre_m = Vec2::Zero();
  double heading_rad = 0;
  double roll_rad = 0;
  double length_m = 20;
  double beam_m = 5;
  double height_m = 3;
};

enum class TexturePattern : std::uint8_t { gravel, ripples, tiles };

struct TexturePlan {
  TexturePattern pattern = TexturePattern::gravel;
  /// JPEG or PNG files. If there are any, they take the gravel's place.
  std::vector<std::filesystem::path> photographs;
  /// How wide a photograph is on the ground. The gravel's grain goes with it.
  double width_m = 3;
  /// Of ripples and tiles.
  double period_m = 0.25;
  double contrast = 1;
};

/// What is solid. With none of the three shapes it is open water.
struct ScenePlan {
  std::optional<SeabedPlan> seabed;
  std::optional<CavePlan> cave;
  std::optional<WreckPlan> wreck;
  TexturePlan texture;
};

enum class Turbidity : std::uint8_t { none, low, medium, high };

struct WaterPlan {
  Turbidity turbidity = Turbidity::none;
  /// Daylight, in the unit of a lamp's power.
  double ambient_light = 1;
  double snow_per_m3 = 0;
  Vec3 snow_drift_m_s{0.03, 0.02, 0.01};
  double fish_per_m3 = 0;
  double fish_length_m = 0.35;
  /// From and to, in seconds from the start: the water is opaque, and frames go on.
  std::vector<std::array<double, 2>> blackouts_s;
};

/// A lamp, in the body's frame.
struct LampPlan {
  Vec3 position_m = Vec3::Zero();
  Vec3 direction = Vec3::UnitX();
  /// From the axis to where the light ends.
  double half_angle_rad = 1.1;
  /// The light on the axis at 1 m.
  double power = 3;
  /// How far it sways off its direction, as in a diver's hand.
  double swing_rad = 0;
  double swing_period_s = 4;
};

}  // namespace reckon
