#include "estimator/smoother/node_chain.hpp"

#include <Eigen/Cholesky>
#include <map>
#include <stdexcept>
#include <utility>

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

/// What follows the node in a record. After it come the map states, held and departed, then c and the gain.
struct RecordHead {
  double length = 0;
  double previous_offset = 0;
  double held = 0;
  double departed = 0;
  double errors = 0;
  double marked = 0;
};
constexpr int kHeadDoubles = kNodeDoubles + sizeof(RecordHead) / sizeof(double);
constexpr int kItemDoubles = 10;

RecordHead head_of(const std::vector<double>& record) {
  const double* at = &record[kNodeDoubles];
  return {at[0], at[1], at[2], at[3], at[4], at[5]};
}

void pack_item(const MapState& item, std::vector<double>& record) {
  const Pose& T = item.T_world_item;
  record.insert(record.end(),
                {static_cast<double>(item.id), static_cast<double>(item.size()),
                 static_cast<double>(item.index), T.rotation.x(), T.rotation.y(), T.rotation.z(),
                 T.rotation.w(), T.translation.x(), T.translation.y(), T.translation.z()});
}

MapState unpack_item(const std::vector<double>& record, std::size_t number) {
  const double* at = &record[kHeadDoubles + number * kItemDoubles];
  return {static_cast<std::uint64_t>(at[0]),
          at[1] == 6 ? MapState::Kind::keyframe : MapState::Kind::landmark,
          static_cast<int>(at[2]),
          {Quat(at + 3), Vec3(at + 7)}};
}

/// The error of a map state, as Filter corrects it. A landmark's arc is that of the vehicle's turn.
void set_item_error(const MapState& item, const Pose& smoothed, Eigen::VectorXd& error) {
  Vec3 turn = error.segment<3>(kAttitude);
  if (item.kind == MapState::Kind::keyframe) {
    error.segment<3>(item.index) = turn =
        log_rotation(smoothed.rotation * item.T_world_item.rotation.conjugate());
  }
  error.segment<3>(item.position_index()) =
      left_jacobian(turn).inverse() * (smoothed.translation - item.T_world_item.translation);
}

Pose corrected_item(const MapState& item, const double* item_error, const Vec3& vehicle_turn) {
  const Vec3 turn = item.kind == MapState::Kind::keyframe ? Vec3(item_error) : vehicle_turn;
  return {exp_rotation(turn) * item.T_world_item.rotation,
          item.T_world_item.translation + left_jacobian(turn) * Vec3(item_error + item.size() - 3)};
}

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

NodeChain::NodeChain(Spool& spool, int parameter_count) : spool_(spool), parameter_count_(parameter_count) {}

void NodeChain::append(const Filter& filter, bool moves_frame) {
  const Covariance& covariance = filter.covariance();
  if (covariance.cross_with_mark().cols() < kNavSize + parameter_count_) {
    throw std::logic_error("the smoother needs a filter that was built for it");
  }
  record_.resize(kHeadDoubles);
  pack_node({filter.nav(), moves_frame}, record_.data());
  for (const MapState& item : filter.map()) pack_item(item, record_);
  for (const MapState& item : filter.departed()) pack_item(item, record_);
  const auto correction = covariance.correction_at_mark();
  const Eigen::MatrixXd gain = gain_transposed(covariance);
  record_.insert(record_.end(), correction.data(), correction.data() + correction.size());
  record_.insert(record_.end(), gain.data(), gain.data() + gain.size());
  std::ranges::copy(
      std::initializer_list<std::uint64_t>{record_.size(), last_offset_, filter.map().size(),
                                           filter.departed().size(), static_cast<std::uint64_t>(gain.rows()),
                                           static_cast<std::uint64_t>(gain.cols())},
      &record_[kNodeDoubles]);
  spool_.write(end_offset_, record_);
  last_offset_ = std::exchange(end_offset_, end_offset_ + record_.size());
  ++size_;
}

void NodeChain::smooth() {
  const int moving = kNavSize + parameter_count_;
  Eigen::VectorXd at_mark = Eigen::VectorXd::Zero(moving);
  // The smoothed map states that the node in hand holds, in the last node's frame.
  std::map<std::uint64_t, Pose> items;
  Pose T_last_here;
  Node later;
  std::uint64_t offset = last_offset_;
  for (std::uint64_t index = size_; index-- > 0;) {
    record_.resize(kHeadDoubles);
    spool_.read(offset, record_);
    const RecordHead head = head_of(record_);
    record_.resize(static_cast<std::size_t>(head.length));
    spool_.read(offset, record_);

    Eigen::VectorXd error = Eigen::VectorXd::Zero(static_cast<int>(head.errors));
    error.head(moving) = at_mark.tail(moving);
    const Node filtered = unpack_node(record_.data());
    const Node smoothed{plus(filtered.state, error.head<kNavSize>()), filtered.moves_frame};
    if (later.moves_frame) T_last_here = T_last_here * frame_between(later.state, smoothed.state);
    later = smoothed;

    const auto held = static_cast<std::size_t>(head.held);
    const auto all = held + static_cast<std::size_t>(head.departed);
    std::map<std::uint64_t, Pose> earlier_items;
    for (std::size_t number = 0; number < held; ++number) {
      const MapState item = unpack_item(record_, number);
      const Pose& T_last_item = items.try_emplace(item.id, T_last_here * item.T_world_item).first->second;
      set_item_error(item, T_last_here.inverse() * T_last_item, error);
      earlier_items[item.id] = T_last_item;
    }
    const auto marked = static_cast<int>(head.marked);
    const double* correction = &record_[kHeadDoubles + all * kItemDoubles];
    const Eigen::Map<const Eigen::MatrixXd> gain(correction + marked, error.size(), marked);
    at_mark = Eigen::Map<const Eigen::VectorXd>(correction, marked) + gain.transpose().lazyProduct(error);
    const double* item_error = at_mark.data();
    for (std::size_t number = all; number-- > held;) {
      const MapState item = unpack_item(record_, number);
      earlier_items[item.id] = T_last_here * corrected_item(item, item_error, error.head<3>());
      item_error += item.size();
    }
    items = std::move(earlier_items);

    pack_node({in_frame(T_last_here, smoothed.state), smoothed.moves_frame}, record_.data());
    spool_.write(offset, std::span(record_).first(kNodeDoubles));
    offset = static_cast<std::uint64_t>(head.previous_offset);
  }
}

NodeChain::Node NodeChain::node(std::uint64_t index) {
  if (index < cursor_) cursor_ = cursor_offset_ = 0;
  record_.resize(kHeadDoubles);
  for (spool_.read(cursor_offset_, record_); cursor_ < index; ++cursor_) {
    cursor_offset_ += static_cast<std::uint64_t>(head_of(record_).length);
    spool_.read(cursor_offset_, record_);
  }
  return unpack_node(record_.data());
}

}  // namespace reckon
