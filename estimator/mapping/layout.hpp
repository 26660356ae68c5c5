#pragma once

#include <span>

#include "estimator/mapping/local_map.hpp"

namespace reckon {

using MapValues = std::map<MapKey, MapValue>;

/// Where each variable's errors lie in a vector.
class Layout {
 public:
  /// Does nothing for a key that it has.
  void add(MapKey key, int size) {
    if (!places_.try_emplace(key, Place{size_, size}).second) return;
    keys_.push_back(key);
    size_ += size;
  }

  [[nodiscard]] const std::vector<MapKey>& keys() const { return keys_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool has(MapKey key) const { return places_.contains(key); }
  [[nodiscard]] int index_of(MapKey key) const { return places_.at(key).index; }
  [[nodiscard]] int size_of(MapKey key) const { return places_.at(key).size; }

  /// Of those keys that it has, in their order.
  [[nodiscard]] Layout part(std::span<const MapKey> keys) const {
    Layout part;
    for (const MapKey key : keys) {
      if (has(key)) part.add(key, size_of(key));
    }
    return part;
  }
  /// Where each of a part's errors lies here.
  [[nodiscard]] std::vector<int> indices_of(const Layout& part) const {
    std::vector<int> indices;
    for (const MapKey key : part.keys()) {
      const Place& place = places_.at(key);
      for (int k = 0; k < place.size; ++k) indices.push_back(place.index + k);
    }
    return indices;
  }

 private:
  struct Place {
    int index;
    int size;
  };

  std::vector<MapKey> keys_;
  std::map<MapKey, Place> places_;
  int size_ = 0;
};

}  // namespace reckon
