#include "app/replay/landmark_table.hpp"

#include <fmt/format.h>

#include "recording/output_file.hpp"

namespace reckon {

void write_landmark_table(const std::filesystem::path& file, const Atlas& atlas) {
  OutputFile out(file);
  out.write(
      "key,id,north_m,east_m,down_m,cov_nn_m2,cov_ne_m2,cov_nd_m2,cov_ee_m2,cov_ed_m2,cov_dd_m2,sightings,"
      "tentative\n");
  for (const Atlas::Landmark& landmark : atlas.landmarks) {
    const Vec3& p = landmark.position_m;
    const Mat3& P = landmark.covariance;
    const std::array upper = {P(0, 0), P(0, 1), P(0, 2), P(1, 1), P(1, 2), P(2, 2)};
    out.write(fmt::format("{},{},{:.4f},{:.4f},{:.4f},{:.8g},{},{:d}\n", landmark.key, landmark.record.id,
                          p.x(), p.y(), p.z(), fmt::join(upper, ","), landmark.record.sightings,
                          landmark.is_tentative()));
  }
  out.commit();
}

}  // namespace reckon
