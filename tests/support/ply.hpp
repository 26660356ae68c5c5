#pragma once

#include "common/bytes.hpp"
#include "estimator/geometry/types.hpp"
#include "support/files.hpp"

namespace reckon::test {

/// The points of a map.ply: all, or those of one source.
inline std::vector<Vec3> ply_positions(const fs::path& name, std::optional<int> source = std::nullopt) {
  const std::string file = read_file(name);
  const Bytes body = bytes_of(file).subspan(file.find("end_header\n") + 11);
  check_contains(file.substr(0, 400),
                 "element vertex " + std::to_string(body.size() / 16) + "\nproperty float x\n");
  std::vector<Vec3> points;
  for (std::size_t at = 0; at < body.size(); at += 16) {
    if (!source || body[at + 15] == *source)
      points.emplace_back(load<float>(body, at), load<float>(body, at + 4), load<float>(body, at + 8));
  }
  return points;
}

}  // namespace reckon::test
