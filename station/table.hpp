#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace reckon::station {

/// Rows of numbers that a page fetches as they grow. When full it keeps every second row, of those that it
/// has and of those to come, so that it spans the whole dive in bounded memory.
class Table {
 public:
  /// `capacity` is in rows, and even.
  Table(std::size_t columns, std::size_t capacity) : columns_(columns), capacity_(capacity) {}

  void add(std::initializer_list<double> row);
  void clear();

  [[nodiscard]] std::size_t rows() const { return values_.size() / columns_; }
  /// Changes whenever rows are taken away.
  [[nodiscard]] std::uint64_t edition() const { return edition_; }
  /// As doubles: the edition, the first row's index, and a batch of rows from `first` on. A reader of
  /// another edition gets them from the beginning.
  [[nodiscard]] std::string batch(std::uint64_t edition, std::size_t first) const;

 private:
  std::size_t columns_;
  std::size_t capacity_;
  std::vector<double> values_;
  std::uint64_t edition_ = 0;
  std::uint64_t offered_ = 0;
  std::uint64_t stride_ = 1;
};

}  // namespace reckon::station
