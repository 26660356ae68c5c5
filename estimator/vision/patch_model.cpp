#include "estimator/vision/patch_model.hpp"

#include "estimator/vision/sample_sums.hpp"

namespace reckon::vision {
namespace {

using Four = cv::v_float32x4;

/// The samples' positions, counted from the patch's middle.
struct PatchGrid {
  PatchModel::Samples x{};
  PatchModel::Samples y{};
  PatchModel::Samples ones{};

  constexpr PatchGrid() {
    constexpr float kMiddle = (PatchModel::kSide - 1) / 2.0F;
    for (int row = 0, i = 0; row < PatchModel::kSide; ++row) {
      for (int column = 0; column < PatchModel::kSide; ++column, ++i) {
        x[i] = column - kMiddle;
        y[i] = row - kMiddle;
        ones[i] = 1;
      }
    }
  }
};
constexpr PatchGrid kPatchGrid;

/// The sums of a b, a b x and a b y.
cv::Vec3f patch_moments(const PatchModel::Samples& a, const PatchModel::Samples& b) {
  Four sum = cv::v_setzero_f32();
  Four by_x = sum;
  Four by_y = sum;
  for (int row = 0; row < PatchModel::kCount; row += PatchModel::kSide) {
    Four row_sum = cv::v_setzero_f32();
    Four row_by_x = row_sum;
#pragma GCC unroll 8
    for (int column = 0; column < PatchModel::kSide; column += 4) {
      const Four product = cv::v_load(&a[row + column]) * cv::v_load(&b[row + column]);
      row_sum += product;
      row_by_x += product * cv::v_load(&kPatchGrid.x[column]);
    }
    sum += row_sum;
    by_x += row_by_x;
    by_y += row_sum * cv::v_load(&kPatchGrid.y[row]);
  }
  return {cv::v_reduce_sum(sum), cv::v_reduce_sum(by_x), cv::v_reduce_sum(by_y)};
}

}  // namespace

PatchModel::PatchModel(const cv::Mat1f& image, cv::Point2f centre) {
  constexpr int kStride = kSide + 4;
  std::array<float, std::size_t{kStride} * (kSide + 2)> padded;
  sample_upright(image, centre, {kStride, kSide + 2}, padded.data());
  const Four half = cv::v_setall_f32(0.5F);
  for (int i = 0; i < kCount; i += 4) {
    const float* middle = &padded[(i / kSide + 1) * kStride + i % kSide + 2];
    const auto at = [&](int x, int y) { return cv::v_load(middle + (y * kStride + x)); };
    const Four twice = at(0, 0) + at(0, 0);
    cv::v_store(&values_[i], at(0, 0));
    cv::v_store(&along_x_[i], half * (at(1, 0) - at(-1, 0)));
    cv::v_store(&along_y_[i], half * (at(0, 1) - at(0, -1)));
    cv::v_store(&bends_[0][i], at(1, 0) + at(-1, 0) - twice);
    cv::v_store(&bends_[1][i], at(0, 1) + at(0, -1) - twice);
    cv::v_store(&bends_[2][i], half * (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)));
  }
  constexpr float kSumOfSquaredX = kCount * (kSide * kSide - 1) / 12.0F;
  const cv::Vec3f sums = patch_moments(values_, kPatchGrid.ones);
  Terms plane;
  for (int i = 0; i < 3; ++i) plane[kOffset + i] = sums[i] / (i == 0 ? kCount : kSumOfSquaredX);
  values_ = residuals(values_, plane);
}

PatchModel::Normal PatchModel::normal_matrix(const Samples& weights) const {
  // One more than the terms, so that they pair up.
  std::array<std::array<Four, kTerms + 1>, kCount / 4> rows;
  int count = 0;
  for (int i = 0; i < kCount; i += 4) {
    const Four weight = cv::v_load(&weights[i]);
    if (!cv::v_check_any(weight > cv::v_setzero_f32())) continue;
    const Four root = cv::v_sqrt(weight);
    const auto of = [&](const Samples& samples) { return root * cv::v_load(&samples[i]); };
    const Four x = cv::v_load(&kPatchGrid.x[i]);
    const Four y = cv::v_load(&kPatchGrid.y[i]);
    const Four gx = of(along_x_);
    const Four gy = of(along_y_);
    rows[count++] = {gx,   gy,       gx * x,   gx * y,        gy * x,        gy * y,        of(values_),
                     root, root * x, root * y, of(bends_[0]), of(bends_[1]), of(bends_[2]), root};
  }
  // In blocks of two by two, whose four sums do not wait for each other.
  cv::Matx<float, kTerms + 1, kTerms + 1> normal;
  for (int a = 0; a < kTerms; a += 2) {
    for (int b = 0; b <= a; b += 2) {
      std::array<Four, 4> sums;
      sums.fill(cv::v_setzero_f32());
      for (int i = 0; i < count; ++i) {
        sums[0] += rows[i][a] * rows[i][b];
        sums[1] += rows[i][a] * rows[i][b + 1];
        sums[2] += rows[i][a + 1] * rows[i][b];
        sums[3] += rows[i][a + 1] * rows[i][b + 1];
      }
      std::array<float, 4> block;
      cv::v_store(block.data(), cv::v_reduce_sum4(sums[0], sums[1], sums[2], sums[3]));
      for (int k = 0; k < 4; ++k) normal(a + k / 2, b + k % 2) = normal(b + k % 2, a + k / 2) = block[k];
    }
  }
  return normal.get_minor<kTerms, kTerms>(0, 0);
}

PatchModel::Terms PatchModel::project(const Samples& samples) const {
  const cv::Vec3f x = patch_moments(samples, along_x_);
  const cv::Vec3f y = patch_moments(samples, along_y_);
  const cv::Vec3f plane = patch_moments(samples, kPatchGrid.ones);
  Terms products{x[0], y[0], x[1], x[2], y[1], y[2], inner(samples, values_), plane[0], plane[1], plane[2]};
  for (int i = 0; i < 3; ++i) products[kBlur + i] = inner(samples, bends_[i]);
  return products;
}

PatchModel::Samples PatchModel::residuals(const Samples& seen, const Terms& terms) const {
  std::array<Four, kTerms> t;
  for (int term = 0; term < kTerms; ++term) t[term] = cv::v_setall_f32(terms[term]);
  Samples left;
  for (int i = 0; i < kCount; i += 4) {
    const auto of = [&](const Samples& samples) { return cv::v_load(&samples[i]); };
    const Four x = of(kPatchGrid.x);
    const Four y = of(kPatchGrid.y);
    const Four moved = of(along_x_) * (t[kShift] + t[kWarp] * x + t[kWarp + 1] * y) +
                       of(along_y_) * (t[kShift + 1] + t[kWarp + 2] * x + t[kWarp + 3] * y);
    const Four lit = of(values_) * t[kGain] + t[kOffset] + t[kOffset + 1] * x + t[kOffset + 2] * y;
    const Four blurred =
        of(bends_[0]) * t[kBlur] + of(bends_[1]) * t[kBlur + 1] + of(bends_[2]) * t[kBlur + 2];
    cv::v_store(&left[i], of(seen) - (moved + lit + blurred));
  }
  return left;
}

}  // namespace reckon::vision
