#include "recording/map_codec.hpp"

#include "common/input_error.hpp"
#include "recording/mcap/format.hpp"

namespace reckon {
namespace {

constexpr std::string_view kMapMagic = "\x89RKMAP\r\n";
constexpr std::uint32_t kMapVersion = 2;
constexpr std::uint32_t kFirstVersionWithPatches = 2;
/// The magic, the version, and the length of the body.
constexpr std::size_t kMapHeadBytes = 20;
constexpr std::size_t kMapChecksumBytes = 4;
constexpr std::uint32_t kMapHasOrigin = 8;
constexpr double kFarthestMapValue = 1e9;
constexpr float kFarthestPatchPointM = 1e5;
constexpr double kLargestMapNumber = 1e100;

void pack_reals(mcap::Packer& out, const double* values, Eigen::Index count) {
  for (const double value : std::span(values, count)) out.u64(std::bit_cast<std::uint64_t>(value));
}

void pack_map_value(mcap::Packer& out, MapKey key, const MapValue& value) {
  out.u64(key).u32(value.is_vehicle ? 1 : 0);
  pack_reals(out, value.position().data(), 3);
  if (!value.is_vehicle) return;
  pack_reals(out, value.T_world_item.rotation.coeffs().data(), 4);
  pack_reals(out.u32(value.extras.size()), value.extras.data(), value.extras.size());
}

void pack_patch(mcap::Packer& out, MapKey key, const LocalSurface& patch) {
  out.u64(key).u64(patch.time_ns);
  pack_reals(out, patch.baseline_m.data(), 3);
  pack_reals(out, &patch.coverage, 1);
  out.u32(patch.points.size());
  for (const SurfacePoint& point : patch.points) {
    for (const float coordinate : point.position_m) out.u32(std::bit_cast<std::uint32_t>(coordinate));
    out.u32(std::bit_cast<std::uint32_t>(point.sigma_rad)).raw(point.colour).raw(point.descriptor);
  }
}

/// It trusts no count: a list grows as its items are read, and an array's bytes must be there first.
class MapUnpacker {
 public:
  explicit MapUnpacker(Bytes body) : in_(body) {}

  MapFile contents(std::uint32_t version) {
    MapFile file;
    SavedMap& map = file.map;
    const std::uint32_t flags = count();
    require(flags < 2 * kMapHasOrigin, "it has unknown flags");
    map.is_tied = {(flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0};
    if ((flags & kMapHasOrigin) != 0) file.origin = Geodetic{real(90), real(360)};
    for (std::uint32_t left = count(); left > 0; --left) {
      const auto key = in_.number<MapKey>();
      require(map.values.emplace(key, value()).second, "a key has two values");
    }
    for (std::uint32_t left = count(); left > 0; --left) {
      const auto key = in_.number<MapKey>();
      const LandmarkRecord record{real(std::numeric_limits<double>::max()), count()};
      require(map.landmarks.emplace(key, record).second, "a landmark has two records");
    }
    for (const auto& [key, item] : map.values)
      require(item.is_vehicle || map.landmarks.contains(key), "a landmark has no record");
    for (std::uint32_t left = count(); left > 0; --left) map.maps.push_back(local_map(map));
    for (std::uint32_t left = version >= kFirstVersionWithPatches ? count() : 0; left > 0; --left) {
      const auto key = in_.number<MapKey>();
      require(map.values.contains(key) && map.values.at(key).is_view(), "a patch has no view");
      require(map.patches.emplace(key, surface()).second, "a view has two patches");
    }
    require(in_.rest().empty(), "bytes are left over after its last local map or patch");
    return file;
  }

 private:
  static void require(bool holds, const char* cause) {
    if (!holds) throw mcap::Damage(cause);
  }

  std::uint32_t count() { return in_.number<std::uint32_t>(); }

  double real(double limit) {
    const auto number = in_.number<double>();
    require(std::abs(number) <= limit, "a number is out of range");
    return number;
  }

  void fill(double* values, Eigen::Index size, double limit) {
    for (double& number : std::span(values, size)) number = real(limit);
  }

  MapValue value() {
    const std::uint32_t kind = count();
    require(kind <= 1, "a value is of an unknown kind");
    MapValue item{.is_vehicle = kind == 1};
    fill(item.T_world_item.translation.data(), 3, kFarthestMapValue);
    if (!item.is_vehicle) return item;
    fill(item.T_world_item.rotation.coeffs().data(), 4, 2);
    require(std::abs(item.T_world_item.rotation.norm() - 1) < 1e-6, "a rotation is not of unit length");
    const std::uint32_t extras = count();
    require(extras <= in_.rest().size() / sizeof(double), "a vehicle is longer than the file");
    item.extras.resize(extras);
    fill(item.extras.data(), extras, kFarthestMapValue);
    return item;
  }

  float short_real(float limit) {
    const auto number = std::bit_cast<float>(count());
    require(std::abs(number) <= limit, "a number is out of range");
    return number;
  }

  LocalSurface surface() {
    LocalSurface patch{in_.number<TimeNs>()};
    fill(patch.baseline_m.data(), 3, kFarthestPatchPointM);
    require(patch.baseline_m.norm() > 0, "a patch has no baseline");
    patch.coverage = real(1);
    for (std::uint32_t left = count(); left > 0; --left) {
      SurfacePoint& point = patch.points.emplace_back();
      for (float& coordinate : point.position_m) coordinate = short_real(kFarthestPatchPointM);
      point.sigma_rad = short_real(1);
      require(point.position_m.z() > 0 && point.sigma_rad > 0,
              "a patch has a point that no camera can have seen");
      for (std::uint8_t& byte : point.colour) byte = in_.number<std::uint8_t>();
      for (std::uint8_t& byte : point.descriptor) byte = in_.number<std::uint8_t>();
    }
    return patch;
  }

  LocalMap local_map(const SavedMap& map) {
    LocalMap local;
    Eigen::Index size = 0;
    for (std::uint32_t left = count(); left > 0; --left) {
      const MapKey key = local.keys.emplace_back(in_.number<MapKey>());
      const MapValue& mean = local.means.emplace_back(value());
      const auto known = map.values.find(key);
      require(known != map.values.end() && known->second.size() == mean.size(),
              "a local map has a variable that the map has not");
      size += mean.size();
    }
    require(!local.means.empty() && local.means[0].is_vehicle, "a local map does not begin with a vehicle");
    require(size * (size + 3) / 2 <= std::ssize(in_.rest()) / 8, "a local map is longer than the file");
    local.gradient.resize(size);
    fill(local.gradient.data(), size, kLargestMapNumber);
    local.information.resize(size, size);
    for (Eigen::Index i = 0; i < size; ++i) {
      for (Eigen::Index j = i; j < size; ++j)
        local.information(i, j) = local.information(j, i) = real(kLargestMapNumber);
    }
    return local;
  }

  mcap::Unpacker in_;
};

}  // namespace

std::string encode_map(const MapFile& contents) {
  const SavedMap& map = contents.map;
  mcap::Packer body;
  body.u32((map.is_tied[0] ? 1 : 0) | (map.is_tied[1] ? 2 : 0) | (map.is_tied[2] ? 4 : 0) |
           (contents.origin ? kMapHasOrigin : 0));
  if (contents.origin) {
    pack_reals(body, &contents.origin->latitude_deg, 1);
    pack_reals(body, &contents.origin->longitude_deg, 1);
  }
  body.u32(map.values.size());
  for (const auto& [key, value] : map.values) pack_map_value(body, key, value);
  body.u32(map.landmarks.size());
  for (const auto& [key, record] : map.landmarks)
    body.u64(key).u64(std::bit_cast<std::uint64_t>(record.id)).u32(record.sightings);
  body.u32(map.maps.size());
  for (const LocalMap& local : map.maps) {
    body.u32(local.keys.size());
    for (std::size_t k = 0; k < local.keys.size(); ++k)
      pack_map_value(body, local.keys[k], local.means.at(k));
    pack_reals(body, local.gradient.data(), local.gradient.size());
    for (Eigen::Index i = 0; i < local.information.rows(); ++i)
      pack_reals(body, &local.information(i, i), local.information.rows() - i);
  }
  body.u32(map.patches.size());
  for (const auto& [key, patch] : map.patches) pack_patch(body, key, patch);
  mcap::Packer head;
  head.raw(bytes_of(kMapMagic)).u32(kMapVersion).u64(body.size());
  body.u32(mcap::checksum(body.bytes(), mcap::checksum(head.bytes())));
  return std::string(text_of(head.bytes())).append(text_of(body.bytes()));
}

MapFile decode_map(Bytes bytes, std::string_view name) {
  const auto refusal = [name](const std::string& cause) { return InputError(name, 0, cause); };
  if (bytes.empty()) throw refusal("it is empty, and not a saved map");
  if (!kMapMagic.starts_with(text_of(bytes).substr(0, kMapMagic.size())))
    throw refusal("it is not a saved map");
  if (bytes.size() < kMapHeadBytes + kMapChecksumBytes)
    throw refusal("the map is cut short, within its header");
  mcap::Unpacker head(bytes.subspan(kMapMagic.size()));
  const auto version = head.number<std::uint32_t>();
  if (version < 1 || version > kMapVersion) {
    throw refusal("the map is of version " + std::to_string(version) +
                  ", and this program reads versions 1 to " + std::to_string(kMapVersion) +
                  (version > kMapVersion ? ": a newer one wrote it" : ""));
  }
  const auto stated = head.number<std::uint64_t>();
  const std::size_t present = bytes.size() - kMapHeadBytes - kMapChecksumBytes;
  if (stated != present) {
    throw refusal(std::string(stated > present ? "the map is cut short" : "the map is damaged") +
                  ": it has " + std::to_string(present) + " bytes of contents, and should have " +
                  std::to_string(stated));
  }
  const Bytes checked = bytes.first(kMapHeadBytes + present);
  if (mcap::checksum(checked) != load<std::uint32_t>(bytes, checked.size()))
    throw refusal("the map is damaged: its checksum is wrong");
  try {
    return MapUnpacker(checked.subspan(kMapHeadBytes)).contents(version);
  } catch (const mcap::Damage& damage) {
    throw refusal(std::string("the map is damaged: ") + damage.what());
  }
}

}  // namespace reckon
