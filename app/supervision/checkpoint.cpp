#include "app/supervision/checkpoint.hpp"

#include <systemd/sd-id128.h>

#include <fstream>

#include "recording/mcap/format.hpp"
#include "recording/mcap/output.hpp"
#include "recording/whole_file.hpp"

namespace reckon {
namespace {

constexpr std::array<char, 4> kCheckpointMagic = {'R', 'K', 'C', 'P'};
constexpr std::uint32_t kCheckpointVersion = 1;

/// The file, in the host's byte order: it is never read on another.
struct CheckpointLayout {
  std::array<char, 4> magic = kCheckpointMagic;
  std::uint32_t version = kCheckpointVersion;
  BootId boot{};
  TimeNs taken_ns = 0;
  std::array<double, 7> corrected{};
  std::array<double, 7> smooth{};
  Triple v_world{};
  Triple rate_body{};
  std::array<double, 6> variances{};
  std::array<double, 2> geodetic{};
  std::uint32_t jump_count = 0;
  std::uint32_t flags = 0;
  std::uint32_t reserved = 0;
  /// Of all before it.
  std::uint32_t checksum = 0;
};
static_assert(sizeof(CheckpointLayout) == 272, "no padding, on any platform");

enum CheckpointFlag : std::uint8_t { kHasGeodetic = 1, kHeadingIsTrue = 2, kHasScale = 4 };

using CheckpointBytes = std::array<std::uint8_t, sizeof(CheckpointLayout)>;

std::uint32_t checksum_of(const CheckpointLayout& layout) {
  const auto bytes = std::bit_cast<CheckpointBytes>(layout);
  return mcap::checksum(Bytes(bytes).first(bytes.size() - sizeof(layout.checksum)));
}

std::array<double, 7> flattened(const Pose& pose) {
  const auto& [q, p] = pose;
  return {p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()};
}

Pose unflattened(const std::array<double, 7>& numbers) {
  return {Quat(&numbers[3]), Vec3(numbers.data())};
}

}  // namespace

BootId this_boot() {
  sd_id128_t id{};
  return ::sd_id128_get_boot(&id) < 0 ? BootId() : std::bit_cast<BootId>(id);
}

void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint) {
  const PoseEstimate& pose = checkpoint.pose;
  CheckpointLayout layout{.boot = checkpoint.boot,
                          .taken_ns = checkpoint.taken_ns,
                          .corrected = flattened(pose.T_world_body),
                          .smooth = flattened(pose.T_smooth_body),
                          .v_world = to_triple(pose.v_world),
                          .rate_body = to_triple(pose.rate_body),
                          .jump_count = pose.jump_count};
  for (int k = 0; k < 6; ++k) layout.variances.at(k) = pose.covariance(k, k);
  if (pose.geodetic) layout.geodetic = {pose.geodetic->latitude_deg, pose.geodetic->longitude_deg};
  layout.flags = (pose.geodetic ? kHasGeodetic : 0) | (pose.heading_is_true ? kHeadingIsTrue : 0) |
                 (pose.has_scale ? kHasScale : 0);
  layout.checksum = checksum_of(layout);

  // Not synced: the page cache outlives a crash, and no checkpoint is used after a reboot.
  const std::filesystem::path partial = file.string() + ".partial";
  std::filesystem::remove(partial);
  mcap::create_file(partial)->write(std::bit_cast<CheckpointBytes>(layout));
  std::filesystem::rename(partial, file);
}

Checkpoint read_checkpoint(const std::filesystem::path& file) {
  const std::vector<std::uint8_t> bytes = read_whole_file(file, 1);
  CheckpointBytes head{};
  std::copy_n(bytes.begin(), std::min(bytes.size(), head.size()), head.begin());
  const auto layout = std::bit_cast<CheckpointLayout>(head);
  if (layout.magic == kCheckpointMagic && layout.version > kCheckpointVersion)
    throw InputError(file.string(), 0, "it is of a later version");
  if (bytes.size() != head.size() || layout.checksum != checksum_of(layout))
    throw InputError(file.string(), 0, "it is damaged");

  Checkpoint checkpoint{layout.boot, layout.taken_ns};
  PoseEstimate& pose = checkpoint.pose;
  pose.T_world_body = unflattened(layout.corrected);
  pose.T_smooth_body = unflattened(layout.smooth);
  pose.v_world = to_vec(layout.v_world);
  pose.rate_body = to_vec(layout.rate_body);
  for (int k = 0; k < 6; ++k) pose.covariance(k, k) = layout.variances.at(k);
  if ((layout.flags & kHasGeodetic) != 0) pose.geodetic = {layout.geodetic[0], layout.geodetic[1]};
  pose.heading_is_true = (layout.flags & kHeadingIsTrue) != 0;
  pose.has_scale = (layout.flags & kHasScale) != 0;
  pose.jump_count = layout.jump_count;
  return checkpoint;
}

bool is_other_than_checkpoint(const std::filesystem::path& file) {
  std::error_code error;
  if (!std::filesystem::exists(file, error)) return false;
  if (!std::filesystem::is_regular_file(file, error)) return true;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::array<char, 4> magic{};
  std::ifstream(file, std::ios::binary).read(magic.data(), magic.size());
  return magic != kCheckpointMagic && size != 0 && size != sizeof(CheckpointLayout);
}

}  // namespace reckon
