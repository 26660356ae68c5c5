#include "common/operator_command.hpp"

namespace reckon {

std::string_view OperatorCommand::fault() const {
  if (static_cast<std::size_t>(kind) >= kCommandNames.size()) return "this version knows no such command";
  if (time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs) return "its stamp is out of range";
  if (kind != CommandKind::set_position && kind != CommandKind::give_fix) return {};
  // Each is written so that NaN fails.
  if (!(sigma_m >= 1e-3 && sigma_m <= 1e4)) return "sigma must be from 0.001 to 10000 m";
  if (kind == CommandKind::set_position) {
    return std::hypot(place[0], place[1]) <= kFarthestCommandedM ? ""
                                                                 : "it must lie within 100 km of the origin";
  }
  if (!(std::abs(place[0]) <= 90)) return "the latitude must be from -90 to 90 degrees";
  return std::abs(place[1]) <= 180 ? "" : "the longitude must be from -180 to 180 degrees";
}

}  // namespace reckon
