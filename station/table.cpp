#include "station/table.hpp"

#include <algorithm>
#include <array>
#include <cassert>

namespace reckon::station {

void Table::add(std::initializer_list<double> row) {
  assert(row.size() == columns_);
  if (offered_++ % stride_ != 0) return;
  if (rows() == capacity_) {
    for (std::size_t kept = 1; kept < capacity_ / 2; ++kept)
      std::copy_n(&values_[2 * kept * columns_], columns_, &values_[kept * columns_]);
    values_.resize(capacity_ / 2 * columns_);
    stride_ *= 2;
    ++edition_;
  }
  values_.insert(values_.end(), row);
}

void Table::clear() {
  values_.clear();
  offered_ = 0;
  stride_ = 1;
  ++edition_;
}

std::string Table::batch(std::uint64_t edition, std::size_t first) const {
  constexpr std::size_t kBatchRows = 50'000;
  if (edition != edition_ || first > rows()) first = 0;
  const std::array head = {static_cast<double>(edition_), static_cast<double>(first)};
  const std::size_t count = std::min(rows() - first, kBatchRows) * columns_;
  std::string bytes(reinterpret_cast<const char*>(head.data()), sizeof(head));
  if (count > 0)
    bytes.append(reinterpret_cast<const char*>(&values_[first * columns_]), count * sizeof(double));
  return bytes;
}

}  // namespace reckon::station
