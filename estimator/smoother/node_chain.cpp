#include "estimator/smoother/node_chain.hpp"

#include <Eigen/Cholesky>
#include <stdexcept>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr int kNodeDoubles = 17;
using NodeRecord = Eigen::Matrix<double, kNodeDoubles, 1>;

void pack_node(const NodeChain::Node& node, double* record) {
  const NavState& s = node.state;
  Eigen::Map<NodeRecord>{record} << s.R_world_body.coeffs(), s.v_world, s.p_world, s.gyro_bias, s.accel_bias,
      node.moves_frame ? 1.0 : 0.0;
}

NodeChain::Node unpack_node(const double* record) {
  return {{Quat(record), Vec3(record + 4), Vec3(record + 7), Vec3(record + 10), Vec3(record + 13)},
          record[16] != 0};
}

/// The parts of a record that follow the node.
struct RecordParts {
  RecordParts(std::vector<double>& record, int n)
      : parameters(&record[kNodeDoubles], n - kNavSize),
        correction(parameters.data() + parameters.size(), n),
        gain_transposed(correction.data() + n, n, n) {}

  Eigen::Map<Eigen::VectorXd> parameters;
  Eigen::Map<Eigen::VectorXd> correction;
  Eigen::Map<Eigen::MatrixXd> gain_transposed;
};

/// P⁻¹ Σ. The states' units differ by many orders and some have no variance, so it solves in correlations.
Eigen::MatrixXd gain_transposed(const Covariance& covariance) {
  const Eigen::ArrayXd variance = covariance.matrix().diagonal();
  const Eigen::VectorXd unit = (variance > 0).select(variance.rsqrt(), 0);
  Eigen::MatrixXd correlation = unit.asDiagonal() * covariance.matrix() * unit.asDiagonal();
  correlation.diagonal().setConstant(1 + 1e-13);
  return unit.asDiagonal() * correlation.ldlt().solve(unit.asDiagonal() * covariance.cross_with_mark());
}

/// The turn about the vertical and the shift that take `from` to `to`.
Pose frame_between(const NavState& to, const NavState& from) {
  const Quat turn = about_down(twist_about_down(to.R_world_body * from.R_world_body.conjugate()));
  return {turn, to.p_world - turn * from.p_world};
}

}  // namespace

NodeChain::NodeChain(Spool& spool, int parameter_count)
    : spool_(spool),
      error_count_(kNavSize + parameter_count),
      record_(kNodeDoubles + parameter_count + error_count_ * (1 + error_count_)) {}

void NodeChain::append(const Filter& filter, bool moves_frame) {
  const Covariance& covariance = filter.covariance();
  if (covariance.size() != error_count_ || covariance.cross_with_mark().cols() != error_count_) {
    throw std::logic_error("the smoother needs a filter that was built for it and holds no map");
  }
  pack_node({filter.nav(), moves_frame}, record_.data());
  RecordParts parts(record_, error_count_);
  parts.parameters = filter.parameters();
  parts.correction = covariance.correction_at_mark();
  parts.gain_transposed = gain_transposed(covariance);
  spool_.write(offset_of(size_++), record_);
}

void NodeChain::smooth() {
  const RecordParts parts(record_, error_count_);
  Eigen::VectorXd error = Eigen::VectorXd::Zero(error_count_);
  Pose T_last_here;
  Node later;
  for (std::uint64_t index = size_; index-- > 0;) {
    spool_.read(offset_of(index), record_);
    const Node filtered = unpack_node(record_.data());
    const Node smoothed{plus(filtered.state, error.head<kNavSize>()), filtered.moves_frame};
    if (later.moves_frame) T_last_here = T_last_here * frame_between(later.state, smoothed.state);
    later = smoothed;

    error = (parts.correction + parts.gain_transposed.transpose().lazyProduct(error)).eval();
    pack_node({in_frame(T_last_here, smoothed.state), smoothed.moves_frame}, record_.data());
    spool_.write(offset_of(index), std::span(record_).first(kNodeDoubles));
  }
}

NodeChain::Node NodeChain::node(std::uint64_t index) {
  spool_.read(offset_of(index), std::span(record_).first(kNodeDoubles));
  return unpack_node(record_.data());
}

}  // namespace reckon
