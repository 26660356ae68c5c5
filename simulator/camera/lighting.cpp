#include "simulator/camera/lighting.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Of the light that water scatters, the share that goes to the camera. Lamps beside it shine the other way.
constexpr float kDaylightBackShare = 0.35F;
constexpr float kLamplightBackShare = 0.04F;

/// The lamp's axis in the body's frame. Periods in no simple ratio, and its own phase, make it wander.
Vec3 swung_axis(const LampPlan& lamp, double own_phase, double time_s) {
  const Vec3 axis = lamp.direction.normalized();
  const Vec3 aside = axis.unitOrthogonal();
  const double phase = 2 * kPi * time_s / lamp.swing_period_s + own_phase;
  return exp_rotation(lamp.swing_rad *
                      (std::sin(phase) * aside + std::sin(0.71 * phase) * axis.cross(aside))) *
         axis;
}

}  // namespace

Lighting::Lighting(const std::vector<LampPlan>& lamps, const Optics& optics, const Pose& T_body_camera,
                   const Quat& R_world_camera, double time_s)
    : optics_(optics), up_((R_world_camera.conjugate() * -Vec3::UnitZ()).cast<float>()) {
  const Pose T_camera_body = T_body_camera.inverse();
  for (const LampPlan& lamp : lamps) {
    const Vec3 axis =
        T_camera_body.rotation * swung_axis(lamp, 2.4 * static_cast<double>(lamps_.size()), time_s);
    const auto edge = static_cast<float>(std::cos(lamp.half_angle_rad));
    lamps_.push_back({(T_camera_body * lamp.position_m).cast<float>(), axis.cast<float>(), edge,
                      1 / (0.8F * (1 - edge)), static_cast<float>(lamp.power), optics.lamp_loss_per_m()});
  }
}

inline float Lighting::Lamp::light_at(float x, float y, float z, float distance_m) const {
  // A lamp is no point: the light stops growing this near to it.
  constexpr float kSizeM = 0.1F;
  const float cosine = (x * axis.x() + y * axis.y() + z * axis.z()) / distance_m;
  const float inside = std::min(std::max((cosine - edge_cosine) * per_cosine, 0.0F), 1.0F);
  return power * inside * inside * (3 - 2 * inside) * decay(loss_per_m * distance_m) /
         (distance_m * distance_m + kSizeM * kSizeM);
}

float Lighting::lamplight(const Eigen::Vector3f& point) const {
  float light = 0;
  for (const Lamp& lamp : lamps_) {
    const Eigen::Vector3f offset = point - lamp.position;
    light += lamp.light_at(offset.x(), offset.y(), offset.z(), offset.norm() + 1e-6F);
  }
  return light;
}

float Lighting::from_speck(const Eigen::Vector3f& point) const {
  return (optics_.ambient_light + lamplight(point)) * decay(optics_.attenuation_per_m() * point.norm());
}

void Lighting::shine(const PixelRays& rays, const Surfaces& surfaces, const Plane& albedo,
                     Plane& light) const {
  const int count = rays.width * rays.height;
  const float* range = surfaces.range_m.row(0);
  const std::array ray = {rays.direction.x.row(0), rays.direction.y.row(0), rays.direction.z.row(0)};
  const std::array normal = {surfaces.normal.x.row(0), surfaces.normal.y.row(0), surfaces.normal.z.row(0)};
  const float* reflected = albedo.row(0);
  // A block of its own, which the compiler can tell from the planes.
  constexpr int kBlock = 512;
  std::array<float, kBlock> falling{};
  for (int first = 0; first < count; first += kBlock) {
    const int size = std::min(kBlock, count - first);
    for (int i = 0, k = first; i < size; ++i, ++k) {
      const float upward = normal[0][k] * up_.x() + normal[1][k] * up_.y() + normal[2][k] * up_.z();
      falling[i] = optics_.ambient_light * (0.65F + 0.35F * upward);
    }
    for (const Lamp& lamp : lamps_) {
      for (int i = 0, k = first; i < size; ++i, ++k) {
        const float x = range[k] * ray[0][k] - lamp.position.x();
        const float y = range[k] * ray[1][k] - lamp.position.y();
        const float z = range[k] * ray[2][k] - lamp.position.z();
        const float distance_m = std::sqrt(x * x + y * y + z * z) + 1e-6F;
        const float facing = -(x * normal[0][k] + y * normal[1][k] + z * normal[2][k]) / distance_m;
        falling[i] += std::max(facing, 0.0F) * lamp.light_at(x, y, z, distance_m);
      }
    }
    for (int i = 0, k = first; i < size; ++i, ++k)
      falling[i] *= reflected[k] * decay(optics_.attenuation_per_m() * range[k]);
    std::copy_n(falling.begin(), size, light.row(0) + first);
  }
}

float Lighting::glow(const Eigen::Vector3f& direction) const {
  // Each sample stands for a stretch of the ray, and those grow with the range.
  constexpr int kSamples = 14;
  constexpr float kGrowth = 1.4F;
  const float attenuation = optics_.attenuation_per_m();
  float lamps = 0;
  float range_m = 0.06F;
  for (int sample = 0; sample < kSamples; ++sample, range_m *= kGrowth) {
    lamps += std::log(kGrowth) * range_m * lamplight(range_m * direction) * decay(attenuation * range_m);
  }
  return kLamplightBackShare * optics_.scattering_per_m * lamps;
}

void Lighting::add_backscatter(const PixelRays& rays, const Plane& range_m, Plane& light) const {
  // The glow varies slowly over the image, so it is found on a few rows and columns and interpolated.
  const int step = std::max(1, std::max(rays.width, rays.height) / 20);
  const auto glow_along = [&](int y, std::vector<float>& row) {
    float left = glow(rays.direction.at(y * rays.width));
    row[0] = left;
    for (int from = 0; from + 1 < rays.width; from += step) {
      const int to = std::min(from + step, rays.width - 1);
      const float right = glow(rays.direction.at(y * rays.width + to));
      for (int x = from; x <= to; ++x)
        row[x] = left + (right - left) * static_cast<float>(x - from) / static_cast<float>(to - from);
      left = right;
    }
  };
  const int width = rays.width;
  const float attenuation = optics_.attenuation_per_m();
  const float daylight = kDaylightBackShare * optics_.ambient_light * optics_.scattering_per_m / attenuation;
  // The lamps' glow comes from the water near them, so it is full within a few metres.
  const float glow_per_m = attenuation + 1;
  std::vector<float> upper(width);
  std::vector<float> lower(width);
  glow_along(0, lower);
  for (int from = 0; from < rays.height; from += step) {
    const int to = std::min(from + step, rays.height - 1);
    upper.swap(lower);
    glow_along(to, lower);
    for (int y = from; y < std::min(from + step, rays.height); ++y) {
      const float share = static_cast<float>(y - from) / static_cast<float>(std::max(to - from, 1));
      const float* range = range_m.row(y);
      float* out = light.row(y);
      for (int x = 0; x < width; ++x) {
        out[x] += daylight * (1 - decay(attenuation * range[x])) +
                  (upper[x] + share * (lower[x] - upper[x])) * (1 - decay(glow_per_m * range[x]));
      }
    }
  }
}

}  // namespace reckon
