#include "estimator/surface/surface_maker.hpp"

#include <opencv2/imgproc.hpp>

#include "estimator/surface/enhancement.hpp"
#include "estimator/surface/outliers.hpp"
#include "estimator/surface/patch_matches.hpp"
#include "estimator/surface/seed_matches.hpp"
#include "estimator/surface/spread.hpp"
#include "estimator/vision/frame_pixels.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMostKeypoints = 2000;
/// The second image's only guide the search.
constexpr std::size_t kMostSeedKeypoints = 700;
constexpr std::size_t kLeastSeeds = 8;
constexpr std::size_t kMostPoints = 1500;

/// How far apart two views find a blob's middle, over √2.
double keypoint_sigma_px(const surface::Keypoint& keypoint) {
  return std::hypot(0.25, 0.06 * keypoint.size_px);
}

}  // namespace

class SurfaceMaker::Parts {
 public:
  Parts(const Sensor& first, const Sensor& second, const Settings& settings)
      : pair_(first, second, settings.max_tracked_pixels), enhances_(settings.enhance_images) {}

  [[nodiscard]] LocalSurface make(const Frame& first, const Frame& second) const {
    LocalSurface made{first.time_ns, -pair_.R_second_first.transpose() * pair_.translation};
    if (!pair_.first.takes(first) || !pair_.second.takes(second)) return made;
    const View first_view = view_of(first, pair_.first, kMostKeypoints);
    const View second_view = view_of(second, pair_.second, kMostSeedKeypoints);

    std::vector<surface::StereoMatch> matches = match(first_view, second_view);
    surface::order_by_spread(first_view.keypoints, matches);
    matches.resize(std::min(matches.size(), kMostPoints));
    made.coverage = surface::coverage_of(matches, pair_.first.size());
    made.points.reserve(matches.size());
    for (const surface::StereoMatch& kept : matches) {
      const surface::Keypoint& keypoint = first_view.keypoints[kept.keypoint];
      const Vec2 pixel = pair_.first.to_pixel(kept.spot);
      made.points.push_back({kept.position_m().cast<float>(),
                             static_cast<float>(keypoint_sigma_px(keypoint) / pair_.first.focal_px()),
                             vision::colour_at(first, pixel.x(), pixel.y()), keypoint.descriptor});
    }
    return made;
  }

 private:
  struct View {
    /// Not enhanced: that treats the two images differently, which would move their patches.
    cv::Mat1f grey;
    std::vector<surface::Keypoint> keypoints;
  };

  [[nodiscard]] View view_of(const Frame& frame, const vision::TrackedCamera& camera,
                             std::size_t most) const {
    View view;
    vision::shrink_to_grey(frame, camera.factor(), view.grey);
    const cv::Mat1b image = enhances_ ? surface::enhance(view.grey) : cv::Mat1b(view.grey);
    view.keypoints = surface::find_keypoints(image, most);
    cv::GaussianBlur(view.grey, view.grey, {5, 5}, 0.8);
    return view;
  }

  [[nodiscard]] std::vector<surface::StereoMatch> match(const View& first, const View& second) const {
    auto seeds = surface::match_seeds(pair_, first.keypoints, second.keypoints);
    if (seeds.size() < kLeastSeeds) return {};
    const surface::EpipolarBand band(seeds, pair_.first.size());
    band.remove_outside(seeds);
    surface::remove_odd_disparities(pair_, seeds);
    if (seeds.size() < kLeastSeeds) return {};

    auto matches = surface::match_patches(pair_, first.grey, second.grey, first.keypoints, seeds, band);
    if (matches.size() < kLeastSeeds) return {};
    surface::EpipolarBand(matches, pair_.first.size()).remove_outside(matches);
    surface::remove_odd_disparities(pair_, matches);
    surface::remove_isolated(pair_, matches);
    return matches;
  }

  surface::StereoPair pair_;
  bool enhances_;
};

SurfaceMaker::SurfaceMaker(const Rig& rig, const Settings& settings) {
  const auto first = rig.find(SensorType::camera);
  const auto second = rig.second_camera();
  if (!first || !second) throw std::invalid_argument("a local surface needs a stereo pair");
  // The service has no cores to spare for OpenCV's threads.
  cv::setNumThreads(0);
  parts_ = std::make_unique<Parts>(rig.sensors[*first], rig.sensors[*second], settings);
}

SurfaceMaker::~SurfaceMaker() = default;

LocalSurface SurfaceMaker::make(const Frame& first, const Frame& second) {
  return parts_->make(first, second);
}

}  // namespace reckon
