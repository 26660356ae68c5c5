#pragma once

#include "estimator/filter/observation.hpp"

namespace reckon {

/// The error's covariance, in storage of fixed capacity, and the linear operations on it. Only
/// construction allocates.
///
/// It can also follow the cross-covariance with the errors as they were at the last mark(), up to
/// `marked_size` of them, which is all that a smoother needs of the time between two of its nodes.
class Covariance {
 public:
  using View = Eigen::Block<const Eigen::MatrixXd>;
  using VectorView = Eigen::VectorBlock<const Eigen::VectorXd>;

  Covariance(int capacity, int marked_size);
  Covariance(const Covariance&) = default;
  /// Copies only what is in use, and allocates only if the capacities differ.
  Covariance& operator=(const Covariance& other);
  ~Covariance() = default;

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] View matrix() const { return cells_.block(0, origin_, size_, size_); }

  /// Adds an independent error, and returns its index.
  int append(double variance);
  /// Adds three errors that are `jacobian` times the navigation error, plus noise.
  int append(const Eigen::Matrix<double, 3, kNavSize>& jacobian, const Mat3& noise);
  /// Marginalises errors; the later ones move up.
  void erase(int index, int count);

  void propagate(const Transition& transition);
  /// error[index] *= factor
  void scale(int index, double factor);
  /// error[index .. index+2] = own · itself + other · error[source .. source+2]
  void mix(int index, const Mat3& own, int source, const Mat3& other);
  /// error[index .. index+2] += weights · error[source]
  void couple(int index, int source, const Vec3& weights);
  /// error[index] = weights · error
  void replace(int index, const Eigen::Ref<const Eigen::VectorXd>& weights);
  void add_variance(int index, double variance);
  /// Adds one independent error of unit variance along `direction`.
  void add_along(const Eigen::Ref<const Eigen::VectorXd>& direction);

  /// H P Hᵀ
  [[nodiscard]] Mat3 project(const Observation& observation) const {
    return project(observation, observation);
  }
  [[nodiscard]] Mat3 project(const Observation& left, const Observation& right) const;
  /// One column of H P.
  [[nodiscard]] Vec3 cross_with(const Observation& observation, int index) const {
    return observed_column(observation, origin_ + index);
  }
  /// The Kalman update. Returns the estimated error, which is valid until the next call.
  VectorView update(const Observation& observation);
  VectorView update(const LinearRows& rows);

  void mark();
  /// Rows are today's errors, columns those at the mark.
  [[nodiscard]] View cross_with_mark() const { return cells_.block(0, first_, size_, origin_ - first_); }
  /// What the updates since the mark say of the error at the mark.
  [[nodiscard]] VectorView correction_at_mark() const {
    return correction_.segment(first_, origin_ - first_);
  }

 private:
  [[nodiscard]] int width() const { return origin_ + size_; }
  [[nodiscard]] Vec3 observed_column(const Observation& observation, int column) const;
  /// After `count` rows have changed, makes the same columns their transpose.
  void mirror_rows(int index, int count);

  /// The covariance's first column.
  int origin_;
  /// The first column in use.
  int first_;
  int size_ = 0;
  Eigen::MatrixXd cells_;       ///< [cross-covariance with the mark, covariance]
  Eigen::VectorXd correction_;  ///< laid out like a row of cells_
  Eigen::Matrix<double, Eigen::Dynamic, 3> whitened_gain_;
  Eigen::VectorXd row_;  ///< scratch
};

}  // namespace reckon
