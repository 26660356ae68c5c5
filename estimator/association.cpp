#include "estimator/association.hpp"

#include <algorithm>
#include <tuple>

#include "estimator/geometry/whitening.hpp"

namespace reckon {
namespace {

/// The 99.9 % quantile of χ², by Wilson and Hilferty's approximation.
double joint_gate(int freedom) {
  const double spread = 2.0 / (9 * freedom);
  return freedom * std::pow(1 - spread + 3.09 * std::sqrt(spread), 3);
}

class BranchAndBound {
 public:
  BranchAndBound(std::span<const Pairing> pairings, const PairingCovariance& covariance, int work_limit)
      : pairings_(pairings), covariance_(covariance), work_left_(work_limit) {}

  /// `from` is the first pairing of something seen, of which `seen_left` are still to be paired.
  void search(std::size_t from, int seen_left) {
    if (trial_.count > best_.count || (trial_.count == best_.count && trial_.chi_square < best_.chi_square)) {
      const bool is_complete = best_.is_complete;
      best_ = trial_;
      best_.is_complete = is_complete;
    }
    for (; from < pairings_.size() && trial_.count < Association::kMaxPairs; --seen_left) {
      const int seen = pairings_[from].seen;
      std::size_t end = from;
      while (end < pairings_.size() && pairings_[end].seen == seen) ++end;
      for (; from < end; ++from) {
        const int reach = trial_.count + seen_left;
        if (reach < best_.count || (reach == best_.count && trial_.chi_square >= best_.chi_square)) return;
        if (work_left_ <= 0 && trial_.count < best_.count) {
          best_.is_complete = false;
          return;
        }
        --work_left_;
        const Association before = trial_;
        if (extend(from)) search(end, seen_left - 1);
        trial_ = before;
      }
    }
  }

  [[nodiscard]] const Association& best() const { return best_; }

 private:
  /// Adds a row of blocks to the Cholesky factor of the joint covariance. False if that is not compatible.
  bool extend(std::size_t place) {
    const Pairing& pairing = pairings_[place];
    const int row = trial_.count;
    for (int k = 0; k < row; ++k) {
      if (pairings_[trial_.pairings[k]].known == pairing.known) return false;
    }
    Mat3 S = covariance_.between(pairing, pairing);
    Vec3 residual = pairing.residual;
    for (int k = 0; k < row; ++k) {
      Mat3 cross = covariance_.between(pairing, pairings_[trial_.pairings[k]]);
      for (int j = 0; j < k; ++j) cross -= root(row, j) * root(k, j).transpose();
      root(row, k) = cross * root(k, k).transpose();
      S -= root(row, k) * root(row, k).transpose();
      residual -= root(row, k) * whitened_[k];
    }
    // The diagonal blocks are kept inverted.
    const Mat3& whiten = root(row, row) = inverse_root_of(S);
    const Vec3& whitened = whitened_[row] = whiten * residual;
    trial_.pairings[trial_.count++] = static_cast<int>(place);
    trial_.chi_square += whitened.squaredNorm();
    trial_.log_density +=
        std::log(whiten(0, 0) * whiten(1, 1) / (2 * kPi)) - whitened.head<2>().squaredNorm() / 2;
    return whitened.squaredNorm() < kPairingGate && trial_.chi_square < joint_gate(3 * trial_.count);
  }

  Mat3& root(int row, int column) { return root_[row * (row + 1) / 2 + column]; }

  std::span<const Pairing> pairings_;
  const PairingCovariance& covariance_;
  int work_left_;
  Association trial_;
  Association best_;
  std::array<Mat3, Association::kMaxPairs*(Association::kMaxPairs + 1) / 2> root_;
  std::array<Vec3, Association::kMaxPairs> whitened_;
};

}  // namespace

Association associate(std::span<Pairing> pairings, const PairingCovariance& covariance, int work_limit) {
  std::ranges::sort(pairings, {}, [](const Pairing& p) { return std::tuple(p.seen, p.distance, p.known); });
  int seen_count = 0;
  for (std::size_t k = 0; k < pairings.size(); ++k) {
    seen_count += k == 0 || pairings[k].seen != pairings[k - 1].seen ? 1 : 0;
  }
  BranchAndBound tree(pairings, covariance, work_limit);
  tree.search(0, seen_count);
  return tree.best();
}

}  // namespace reckon
