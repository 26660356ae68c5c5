#include "vision/flat_ground.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace reckon::test {
namespace {

/// Smooth random hills, one unit wide and between -1 and 1.
double hills(double x, double y) {
  const auto height = [](int column, int row) {
    std::uint32_t bits = column * 0x9E3779B1U ^ row * 0x85EBCA77U;
    bits = (bits ^ bits >> 15) * 0x2C1B3C6DU;
    bits = (bits ^ bits >> 13) * 0x297A2D39U;
    return bits / 2147483648.0 - 1;
  };
  const auto ease = [](double t) { return t * t * (3 - 2 * t); };
  const auto column = static_cast<int>(x + 1e5);
  const auto row = static_cast<int>(y + 1e5);
  const double right = ease(x + 1e5 - column);
  const auto along = [&](int r) { return (1 - right) * height(column, r) + right * height(column + 1, r); };
  const double down = ease(y + 1e5 - row);
  return (1 - down) * along(row) + down * along(row + 1);
}

double ground_texture(double x, double y) {
  return hills(32 * x, 32 * y) + hills(11 * x + 7 * y, 11 * y - 7 * x) + hills(5 * x, 5 * y);
}

void add_snowflake(std::vector<double>& grey, int width, const Vec2& middle, double sigma_px) {
  const int height = static_cast<int>(grey.size()) / width;
  for (int y = std::max<int>(middle.y() - 6, 0); y < std::min<int>(middle.y() + 7, height); ++y) {
    for (int x = std::max<int>(middle.x() - 6, 0); x < std::min<int>(middle.x() + 7, width); ++x) {
      grey[y * width + x] += 110 * std::exp(-(Vec2(x, y) - middle).squaredNorm() / (2 * square(sigma_px)));
    }
  }
}

}  // namespace

Sensor test_camera(int width, int height) {
  Sensor sensor{.name = "cam", .type = SensorType::camera};
  sensor.camera = {width,
                   height,
                   "pinhole",
                   {0.8 * width, 0.8 * width, width / 2.0 + 2, height / 2.0 - 3},
                   "radial-tangential",
                   {-0.15, 0.03, 0.001, -0.001}};
  return sensor;
}

Flight::Flight(std::vector<Sensor> cameras, const Settings& settings)
    : rig{std::move(cameras)}, tracker(rig, settings) {
  for (const Sensor& sensor : rig.sensors) {
    const Lens& lens = lenses_.emplace_back(sensor.camera);
    auto& rays = rays_.emplace_back();
    for (int y = 0; y < lens.height(); ++y) {
      for (int x = 0; x < lens.width(); ++x) rays.push_back(lens.to_point(Vec2(x, y)));
    }
  }
}

Vec3 Flight::ground_at(std::size_t camera, const Vec2& point) const {
  const Pose& T_body_camera = rig.sensors[camera].T_body_sensor;
  const Vec3 origin = T_world_body_ * T_body_camera.translation;
  const Vec3 ray = T_world_body_.rotation * (T_body_camera.rotation * Vec3(point.x(), point.y(), 1));
  return origin + ray * (2 - origin.z()) / std::max(ray.z(), 0.01);
}

Frame Flight::render(std::size_t camera) {
  const int width = lenses_[camera].width();
  const int height = lenses_[camera].height();
  const auto chance = [&] { return random_() / 4294967296.0; };
  std::vector<double> grey(rays_[camera].size());
  for (int i = 0; i < width * height; ++i) {
    if (!rays_[camera][i]) continue;
    const Vec2 place = Eigen::Vector2i(i % width, i / width).cast<double>() / width;
    const bool on_fish = look.fish && (place - *look.fish).norm() < kFishRadius;
    const Vec2 spot = on_fish ? Vec2(2.5 * (place - *look.fish) + Vec2(50, 50))
                              : Vec2(ground_at(camera, *rays_[camera][i]).head<2>());
    const double light =
        1 - look.vignette + look.vignette / square(1 + 8 * (place - look.lamp).squaredNorm());
    grey[i] = light * (120 + look.contrast * ground_texture(spot.x(), spot.y()));
  }
  for (int i = 0; i < look.snowflakes; ++i) {
    const Vec2 middle{chance() * width, chance() * height};
    add_snowflake(grey, width, middle, 0.7 + chance());
  }
  Frame frame{
      .time_ns = last_.time_ns + 100'000'000, .width = width, .height = height, .format = look.format};
  for (std::size_t i = 0; i < grey.size(); ++i) {
    const double value = grey[i] + 2 * look.noise * (chance() + chance() + chance() - 1.5);
    const auto put = [&](double byte) { frame.buffer.push_back(std::clamp(byte + 0.5, 0.0, 255.0)); };
    // In colour the ground is bluish.
    put(value);
    if (look.format == PixelFormat::yuyv) put(i % 2 == 0 ? 150 : 110);
    if (look.format == PixelFormat::bgr8) {
      put(0.8 * value);
      put(0.4 * value);
    }
  }
  frame.size = frame.buffer.size();
  return frame;
}

const TrackedFrame& Flight::step(const Pose& T_world_body, const std::optional<Quat>& R_before_now) {
  T_world_body_ = T_world_body;
  const Frame first = render(0);
  const Frame second = lenses_.size() > 1 ? render(1) : Frame{};
  last_ = tracker.track(first, lenses_.size() > 1 ? &second : nullptr, R_before_now);
  for (const Feature& feature : last_.features) {
    ground_.emplace(feature.id, ground_at(0, lenses_[0].to_point(feature.pixel).value()));
  }
  if (first_count_ == 0) first_count_ = ground_.size();
  return last_;
}

std::vector<double> Flight::errors_px(std::size_t camera) const {
  const Pose T_camera_world = (T_world_body_ * rig.sensors[camera].T_body_sensor).inverse();
  std::vector<double> errors;
  for (const Feature& feature : last_.features) {
    const std::optional<Vec2> seen = camera == 0 ? feature.pixel : feature.second_pixel;
    const Vec3 point = T_camera_world * ground_.at(feature.id);
    if (seen) errors.push_back((lenses_[camera].to_pixel(point.head<2>() / point.z()) - *seen).norm());
  }
  return errors;
}

int Flight::survivors() const {
  if (first_count_ == 0) return 0;
  const std::uint64_t last_id = std::next(ground_.begin(), first_count_ - 1)->first;
  return std::ranges::count_if(last_.features, [&](const Feature& feature) { return feature.id <= last_id; });
}

double quantile(std::vector<double> values, double share) {
  REQUIRE(!values.empty());
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(share * (values.size() - 1))];
}

}  // namespace reckon::test
