#include "estimator/filter/covariance.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

namespace reckon {
namespace {

/// No update shrinks a variance by more than this, or round-off could make it negative.
constexpr double kLeastNoiseShare = 1e-10;
/// Each update leaves this share of each variance in place, which outweighs its own round-off.
constexpr double kRoundOffShare = 1e-14;
constexpr double kLeastNoise = 1e-18;

}  // namespace

Covariance::Covariance(int capacity, int marked_size)
    : origin_(marked_size),
      first_(marked_size),
      cells_(Eigen::MatrixXd::Zero(capacity, origin_ + capacity)),
      correction_(Eigen::VectorXd::Zero(origin_ + capacity)),
      whitened_gain_(Eigen::MatrixXd::Zero(origin_ + capacity, 3)),
      row_(Eigen::VectorXd::Zero(capacity)) {}

Covariance& Covariance::operator=(const Covariance& other) {
  if (this == &other) return *this;
  if (const auto capacity = static_cast<int>(other.cells_.rows()); capacity != cells_.rows()) {
    // A smoother takes over the estimator's filter, which is larger. It must still follow a mark.
    if (origin_ > 0) origin_ = capacity;
    cells_.setZero(capacity, origin_ + capacity);
    correction_.setZero(origin_ + capacity);
    whitened_gain_.setZero(origin_ + capacity, 3);
    row_.setZero(capacity);
  }
  const int marked = std::min(other.origin_ - other.first_, origin_);
  size_ = other.size_;
  first_ = origin_ - marked;
  cells_.block(0, first_, size_, marked + size_) =
      other.cells_.block(0, other.origin_ - marked, size_, marked + size_);
  correction_.segment(first_, marked) = other.correction_at_mark().tail(marked);
  return *this;
}

int Covariance::append(double variance) {
  const int index = size_++;
  cells_.row(index).head(width()).setZero();
  cells_(index, origin_ + index) = variance;
  mirror_rows(index, 1);
  return index;
}

int Covariance::append(const Eigen::Matrix<double, 3, kNavSize>& jacobian, const Mat3& noise) {
  const int index = size_;
  for (int column = first_; column < width(); ++column) {
    cells_.block<3, 1>(index, column) = jacobian * cells_.col(column).head<kNavSize>();
  }
  size_ += 3;
  cells_.block<3, 3>(index, origin_ + index) =
      cells_.block<3, kNavSize>(index, origin_).lazyProduct(jacobian.transpose()) + noise;
  mirror_rows(index, 3);
  return index;
}

void Covariance::erase(int index, int count) {
  size_ -= count;
  for (int column = first_; column < width(); ++column) {
    const int source = column < origin_ + index ? column : column + count;
    const double* from = cells_.col(source).data();
    double* to = cells_.col(column).data();
    if (source != column) std::copy_n(from, index, to);
    std::copy(from + index + count, from + size_ + count, to + index);
  }
}

void Covariance::propagate(const Transition& transition) {
  using MotionVector = Eigen::Matrix<double, kMotionSize, 1>;
  const auto& F = transition.jacobian;
  for (int column = first_; column < width(); ++column) {
    const MotionVector moved = F.lazyProduct(cells_.col(column).head<kNavSize>());
    cells_.col(column).head<kMotionSize>() = moved;
  }
  const Eigen::Matrix<double, kMotionSize, kMotionSize> corner =
      cells_.block<kMotionSize, kNavSize>(0, origin_).lazyProduct(F.transpose());
  cells_.block<kMotionSize, kMotionSize>(0, origin_) = corner;
  cells_.block<kNavSize, kNavSize>(0, origin_) += transition.noise;
  mirror_rows(0, kMotionSize);
}

void Covariance::scale(int index, double factor) {
  cells_.row(index).head(width()) *= factor;
  cells_.col(origin_ + index).head(size_) *= factor;
}

void Covariance::mix(int index, const Mat3& own, int source, const Mat3& other) {
  for (int column = first_; column < width(); ++column) {
    const Vec3 mixed = own * cells_.block<3, 1>(index, column) + other * cells_.block<3, 1>(source, column);
    cells_.block<3, 1>(index, column) = mixed;
  }
  const Mat3 corner = cells_.block<3, 3>(index, origin_ + index) * own.transpose() +
                      cells_.block<3, 3>(index, origin_ + source) * other.transpose();
  cells_.block<3, 3>(index, origin_ + index) = corner;
  mirror_rows(index, 3);
}

void Covariance::couple(int index, int source, const Vec3& weights) {
  for (int column = first_; column < width(); ++column) {
    cells_.block<3, 1>(index, column) += weights * cells_(source, column);
  }
  const Vec3 with_source = cells_.block<3, 1>(index, origin_ + source);
  cells_.block<3, 3>(index, origin_ + index) += with_source * weights.transpose();
  mirror_rows(index, 3);
}

void Covariance::replace(int index, const Eigen::Ref<const Eigen::VectorXd>& weights) {
  for (int column = first_; column < width(); ++column) {
    cells_(index, column) = weights.dot(cells_.col(column).head(size_));
  }
  cells_(index, origin_ + index) = weights.dot(cells_.row(index).segment(origin_, size_));
  mirror_rows(index, 1);
}

void Covariance::add_variance(int index, double variance) {
  cells_(index, origin_ + index) += variance;
}

void Covariance::add_along(const Eigen::Ref<const Eigen::VectorXd>& direction) {
  for (int column = 0; column < direction.size(); ++column) {
    cells_.col(origin_ + column).head(direction.size()) += direction * direction[column];
  }
}

Vec3 Covariance::observed_column(const Observation& observation, int column) const {
  Vec3 sum = observation.nav_jacobian.lazyProduct(cells_.col(column).head<kNavSize>());
  for (int k = 0; k < observation.extra_count; ++k) {
    sum += observation.extra[k].jacobian * cells_(observation.extra[k].index, column);
  }
  return sum;
}

Mat3 Covariance::project(const Observation& left, const Observation& right) const {
  Mat3 sum = Mat3::Zero();
  for (int index = 0; index < kNavSize; ++index) {
    const Vec3 jacobian = right.nav_jacobian.col(index);
    if (!jacobian.isZero(0)) sum += observed_column(left, origin_ + index) * jacobian.transpose();
  }
  for (int k = 0; k < right.extra_count; ++k) {
    const auto& [index, jacobian] = right.extra[k];
    sum += observed_column(left, origin_ + index) * jacobian.transpose();
  }
  return sum;
}

Covariance::VectorView Covariance::update(const Observation& observation) {
  Mat3 S = project(observation);
  S.diagonal().array() += kLeastNoiseShare * S.trace() + kLeastNoise;
  S += observation.noise;
  correction_.segment(origin_, size_).setZero();
  const Eigen::LLT<Mat3> root(S);
  if (root.info() == Eigen::Success && S.allFinite()) {
    // With S = L Lᵀ and U = P Hᵀ L⁻ᵀ, the update is P − U Uᵀ, which is symmetric to the last bit.
    Mat3 whiten = Mat3::Identity();
    for (int k = 0; k < 3; ++k) root.matrixL().solveInPlace(whiten.col(k));
    const Vec3 residual = whiten * observation.residual;
    for (int column = first_; column < width(); ++column) {
      const Vec3 gain = whiten * observed_column(observation, column);
      whitened_gain_.row(column) = gain;
      correction_[column] += gain.dot(residual);
    }
    cells_.block(0, origin_, size_, size_).diagonal() *= 1 + kRoundOffShare;
    for (int k = 0; k < observation.rows; ++k) {
      const auto gain = whitened_gain_.col(k);
      for (int column = first_; column < width(); ++column) {
        cells_.col(column).head(size_) -= gain.segment(origin_, size_) * gain[column];
      }
    }
  }
  return std::as_const(correction_).segment(origin_, size_);
}

Covariance::VectorView Covariance::update(const LinearRows& rows) {
  auto error = correction_.segment(origin_, size_);
  auto jacobian = row_.head(size_);
  auto gain = whitened_gain_.col(0);
  error.setZero();
  cells_.block(0, origin_, size_, size_).diagonal() *= 1 + kRoundOffShare;
  // One row after another, since their noises are independent: that needs no matrix to be stored or inverted.
  for (int row = 0; row < rows.count(); ++row) {
    jacobian.setZero();
    double residual = rows.fill(row, jacobian);
    residual -= jacobian.dot(error);
    for (int column = first_; column < width(); ++column) {
      gain[column] = jacobian.dot(cells_.col(column).head(size_));
    }
    const double projected = jacobian.dot(gain.segment(origin_, size_));
    if (!(projected > 0) || !std::isfinite(projected + residual)) continue;
    const double whiten = 1 / std::sqrt(1 + (1 + kLeastNoiseShare) * projected);
    gain.segment(first_, width() - first_) *= whiten;
    for (int column = first_; column < width(); ++column) {
      correction_[column] += gain[column] * whiten * residual;
      cells_.col(column).head(size_) -= gain.segment(origin_, size_) * gain[column];
    }
  }
  return std::as_const(correction_).segment(origin_, size_);
}

void Covariance::mark() {
  const int marked = std::min(size_, origin_);
  first_ = origin_ - marked;
  cells_.block(0, first_, size_, marked) = cells_.block(0, origin_, size_, marked);
  correction_.setZero();
}

void Covariance::mirror_rows(int index, int count) {
  for (int row = index; row < index + count; ++row) {
    for (int other = 0; other < size_; ++other) {
      cells_(other, origin_ + row) = cells_(row, origin_ + other);
    }
  }
}

}  // namespace reckon
