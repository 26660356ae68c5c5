#include "estimator/smoother/node_chain.hpp"

#include <stdexcept>
#include <utility>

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

/// What follows the node in a record. After it come the c and the gain that lead back to the node before.
struct RecordHead {
  std::uint64_t previous_offset = 0;
  int errors = 0;
  int marked = 0;

  [[nodiscard]] std::size_t length() const;
};
constexpr std::size_t kHeadDoubles = kNodeDoubles + 3;

std::size_t RecordHead::length() const {
  return kHeadDoubles + static_cast<std::size_t>(marked) * (1 + errors);
}

RecordHead read_head(Spool& spool, std::uint64_t offset, std::vector<double>& record) {
  record.resize(kHeadDoubles);
  spool.read(offset, record);
  const double* at = &record[kNodeDoubles];
  return {static_cast<std::uint64_t>(at[0]), static_cast<int>(at[1]), static_cast<int>(at[2])};
}

}  // namespace

NodeChain::NodeChain(Spool& spool, int parameter_count) : spool_(spool), parameter_count_(parameter_count) {}

void NodeChain::append(const Filter& filter, bool moves_frame) {
  const Covariance& covariance = filter.covariance();
  const auto correction = covariance.correction_at_mark();
  if (size_ > 0 && correction.size() < kNavSize + parameter_count_) {
    throw std::logic_error("the smoother needs a filter that was built for it, and marked");
  }
  const Eigen::MatrixXd gain = gain_transposed(covariance);
  record_.resize(kNodeDoubles);
  pack_node({filter.nav(), moves_frame}, record_.data());
  record_.insert(record_.end(), {static_cast<double>(last_offset_), static_cast<double>(gain.rows()),
                                 static_cast<double>(gain.cols())});
  record_.insert(record_.end(), correction.data(), correction.data() + correction.size());
  record_.insert(record_.end(), gain.data(), gain.data() + gain.size());
  spool_.write(end_offset_, record_);
  last_offset_ = std::exchange(end_offset_, end_offset_ + record_.size());
  ++size_;
}

void NodeChain::smooth() {
  if (size_ == 0) return;
  BackwardPass pass(Eigen::VectorXd::Zero(read_head(spool_, last_offset_, record_).errors));
  std::uint64_t offset = last_offset_;
  for (std::uint64_t index = size_; index-- > 0;) {
    const RecordHead head = read_head(spool_, offset, record_);
    record_.resize(head.length());
    spool_.read(offset, record_);

    const Node filtered = unpack_node(record_.data());
    const Eigen::Map<const Eigen::VectorXd> correction(record_.data() + kHeadDoubles, head.marked);
    const Eigen::Map<const Eigen::MatrixXd> gain(correction.data() + head.marked, head.errors, head.marked);
    pack_node({pass.step(filtered, correction, gain), filtered.moves_frame}, record_.data());
    spool_.write(offset, std::span(record_).first(kNodeDoubles));
    offset = head.previous_offset;
  }
}

NodeChain::Node NodeChain::node(std::uint64_t index) {
  if (index < cursor_) cursor_ = cursor_offset_ = 0;
  for (; cursor_ < index; ++cursor_) cursor_offset_ += read_head(spool_, cursor_offset_, record_).length();
  read_head(spool_, cursor_offset_, record_);
  return unpack_node(record_.data());
}

}  // namespace reckon
