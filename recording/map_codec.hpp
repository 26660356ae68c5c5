#pragma once

#include <optional>
#include <string>

#include "common/bytes.hpp"
#include "estimator/geometry/earth.hpp"
#include "estimator/mapping/local_map.hpp"

// The bytes of a saved map, as docs/saved-maps.md lays them out.
namespace reckon {

struct MapFile {
  SavedMap map;
  std::optional<Geodetic> origin;
};

[[nodiscard]] std::string encode_map(const MapFile& contents);
/// Throws an InputError that begins with `name`.
[[nodiscard]] MapFile decode_map(Bytes bytes, std::string_view name);

}  // namespace reckon
