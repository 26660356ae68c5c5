#include "simulator/texture/texture.hpp"

#include "common/input_error.hpp"

namespace reckon {
namespace {

/// Sand ripples that wind a little. Places and the footprint are in periods.
double ripples(double u, double v, double footprint) {
  const double crest = u + 0.15 * std::sin(2 * kPi * v / 3);
  return 0.45 * std::sin(2 * kPi * crest) * std::exp(-square(kPi * footprint) / 2);
}

/// The share of a footprint that lies on the joints between tiles, along one axis.
double on_joint(double place, double footprint) {
  constexpr double kJoint = 0.1;
  const auto joints_up_to = [=](double x) {
    return std::floor(x) * kJoint + std::min(x - std::floor(x), kJoint);
  };
  return (joints_up_to(place + footprint) - joints_up_to(place - footprint)) / (2 * footprint);
}

double tiles(double u, double v, double footprint) {
  return (1 - on_joint(u, footprint)) * (1 - on_joint(v, footprint)) * 0.9 - 0.7;
}

}  // namespace

Texture::Texture(const TexturePlan& plan, Channel channel, Dice dice) : plan_(plan), dice_(dice) {
  constexpr int kLeastSide = 16;
  for (const std::filesystem::path& file : plan.photographs) {
    Swatch swatch = read_swatch(file, channel);
    if (std::min(swatch.width, swatch.height) < kLeastSide) {
      throw InputError(file.string(), 0, "a photograph needs at least 16 pixels each way");
    }
    swatches_.emplace_back(std::move(swatch));
  }
  if (swatches_.empty()) swatches_.emplace_back(gravel_swatch(channel, dice));
  for (const MipMap& swatch : swatches_)
    mean_albedo_ += swatch.mean() / 255 / static_cast<float>(swatches_.size());
}

TextureReader::TextureReader(const Texture& texture) : texture_(texture) {
  for (int axis = 0; axis < 3; ++axis)
    planes_.emplace_back(texture.swatches_, texture.plan_.width_m, texture.dice_.of(axis));
}

inline float TextureReader::on_plane(int axis, const Vec3& point, float footprint_m) {
  constexpr float kGrainUnderPattern = 0.2F;
  const double u_m = point[axis == 0 ? 1 : 0];
  const double v_m = point[axis == 2 ? 1 : 2];
  const float grain = planes_[axis].at(u_m, v_m, footprint_m);
  const TexturePlan& plan = texture_.plan_;
  if (plan.pattern == TexturePattern::gravel) return grain;
  const auto pattern = plan.pattern == TexturePattern::ripples ? ripples : tiles;
  return kGrainUnderPattern * grain +
         static_cast<float>(
             pattern(u_m / plan.period_m, v_m / plan.period_m, std::max(footprint_m / plan.period_m, 1e-3)));
}

float TextureReader::albedo(const Vec3& point, const Eigen::Vector3f& normal, float footprint_m) {
  // Where a surface faces two axes nearly alike, their pictures fade into each other.
  constexpr float kLeastShare = 0.8F;
  const Eigen::Vector3f facing = normal.cwiseAbs();
  const float least = kLeastShare * facing.maxCoeff();
  float shade = 0;
  if (std::max(facing.x(), facing.y()) <= least) {
    shade = on_plane(2, point, footprint_m);
  } else {
    float squares = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const float weight = facing[axis] - least;
      if (weight <= 0) continue;
      shade += weight * on_plane(axis, point, footprint_m);
      squares += weight * weight;
    }
    shade /= std::sqrt(squares);
  }
  return texture_.mean_albedo_ * std::max(1 + static_cast<float>(texture_.plan_.contrast) * shade, 0.02F);
}

}  // namespace reckon
