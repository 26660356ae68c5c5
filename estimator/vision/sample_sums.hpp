#pragma once

#include <array>
#include <opencv2/core.hpp>
#include <opencv2/core/hal/intrin.hpp>

namespace reckon::vision {

template <std::size_t Count>
[[nodiscard]] float inner(const std::array<float, Count>& a, const std::array<float, Count>& b) {
  static_assert(Count % 16 == 0);
  const auto product = [&](std::size_t i) { return cv::v_load(&a[i]) * cv::v_load(&b[i]); };
  cv::v_float32x4 sum = cv::v_setzero_f32();
  for (std::size_t i = 0; i < Count; i += 16)
    sum += (product(i) + product(i + 4)) + (product(i + 8) + product(i + 12));
  return cv::v_reduce_sum(sum);
}

template <std::size_t Count>
void remove_mean(std::array<float, Count>& samples) {
  cv::v_float32x4 sum = cv::v_setzero_f32();
  for (std::size_t i = 0; i < Count; i += 8) sum += cv::v_load(&samples[i]) + cv::v_load(&samples[i + 4]);
  const cv::v_float32x4 mean = cv::v_setall_f32(cv::v_reduce_sum(sum) / Count);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Count; i += 4) cv::v_store(&samples[i], cv::v_load(&samples[i]) - mean);
}

}  // namespace reckon::vision
