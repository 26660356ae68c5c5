#include "recording/tum.hpp"

#include <fmt/format.h>

#include "common/number_text.hpp"

namespace reckon {
namespace {

/// Returns the cause if the line is broken.
std::string parse_tum_line(std::string_view line, StampedPose& pose) {
  std::array<double, 8> values{};
  std::size_t count = 0;
  for (; !line.empty(); ++count) {
    const std::string_view field = line.substr(0, line.find_first_of(" \t"));
    line = trimmed(line.substr(field.size()));
    const auto value = parse_double(field);
    if (!value || !std::isfinite(*value)) return "expected a finite number, found " + in_quotes(field);
    if (count < values.size()) values.at(count) = *value;
  }
  if (count != values.size()) return fmt::format("expected 8 numbers (t x y z qx qy qz qw), found {}", count);
  if (std::abs(values[0]) > to_seconds(kMaxTimeNs)) return "the time is too large; it must be in seconds";
  const Quat rotation(&values[4]);
  if (std::abs(rotation.norm() - 1) > 0.1) return "qx qy qz qw is not a unit quaternion";
  const double whole_s = std::floor(values[0]);
  pose = {std::llround(whole_s) * 1'000'000'000 + to_ns(values[0] - whole_s),
          {rotation.normalized(), Vec3(&values[1])}};
  return {};
}

}  // namespace

TumWriter::TumWriter(const std::filesystem::path& file) : file_(file) {}

void TumWriter::write(const StampedPose& pose) {
  line_.clear();
  append_seconds(line_, pose.time_ns);
  for (const double metres : pose.T_world_body.translation) append_fixed(line_ += ' ', metres, 6);
  for (const double part : pose.T_world_body.rotation.coeffs()) append_fixed(line_ += ' ', part, 9);
  file_.write(line_ += '\n');
}

std::optional<StampedPose> TumReader::next() {
  const auto line = lines_.next();
  if (!line) return std::nullopt;
  StampedPose pose;
  const std::string cause = parse_tum_line(*line, pose);
  if (!cause.empty()) {
    if (!lines_.unterminated() || last_ns_ == kNever) throw InputError(lines_.located(cause));
    warn_(lines_.located("the last line is cut off; it is left out"));
    return std::nullopt;
  }
  if (pose.time_ns < last_ns_)
    throw InputError(lines_.located("the time runs backwards; sort the lines by time"));
  last_ns_ = pose.time_ns;
  return pose;
}

std::vector<StampedPose> read_tum(const std::filesystem::path& file, const WarningHandler& warn) {
  TumReader reader(file, warn);
  std::vector<StampedPose> poses;
  while (const auto pose = reader.next()) poses.push_back(*pose);
  return poses;
}

}  // namespace reckon
