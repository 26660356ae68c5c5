#include "recording/ping_table.hpp"

#include <fmt/format.h>

#include <utility>

#include "common/bytes.hpp"
#include "common/number_text.hpp"

namespace reckon {
namespace {

/// The last two characters are the version.
constexpr std::string_view kEchoMagic = "RKECHO01";
constexpr std::size_t kReorderPings = 512;
const std::vector<std::string_view> kPingColumns = {"altitude_m",        "port_range_m",    "port_scale",
                                                    "starboard_range_m", "starboard_scale", "port_samples",
                                                    "starboard_samples", "sample_bytes",    "offset"};

}  // namespace

PingTable::PingTable(const std::filesystem::path& folder, SensorId sensor, TableHandlers handlers)
    : rows_(folder / "data.csv", sensor, std::move(handlers)), file_(folder / kEchoFile), sensor_(sensor) {
  std::error_code error;
  size_ = std::filesystem::file_size(file_, error);
  if (error) throw InputError(file_.string(), 0, "cannot read it: " + error.message());
  echoes_.open(file_, std::ios::binary);
  if (!echoes_)
    throw InputError(file_.string(), 0, "cannot read it: " + std::generic_category().message(errno));
  std::string magic(kEchoMagic.size(), '\0');
  echoes_.read(magic.data(), std::ssize(magic));
  if (magic == kEchoMagic) return;
  const bool is_newer = magic.starts_with(kEchoMagic.substr(0, 6)) && magic > kEchoMagic;
  throw InputError(file_.string(), 0,
                   is_newer ? "this file is from a newer Reckon; this one reads up to version 1"
                            : fmt::format("a file of echoes begins with '{}'", kEchoMagic));
}

std::optional<Arrival> PingTable::next() {
  Row row;
  const auto parse = [&row](std::string_view line) { return parse_row(line, row); };
  while (window_.size() < kReorderPings && rows_.read(parse)) {
    if (row.offset + (row.port_samples + row.starboard_samples) * row.sample_bytes > size_) {
      ++rows_past_end_;
    } else {
      window_.insert(std::ranges::upper_bound(window_, row.time_ns, {}, &Row::time_ns), row);
    }
  }
  if (window_.empty()) {
    if (const std::uint64_t lost = std::exchange(rows_past_end_, 0); lost > 0) {
      rows_.handlers().warn(located(
          file_.string(), 0,
          fmt::format("it ends before the samples of {} pings, as if cut off; they are left out", lost)));
    }
    return std::nullopt;
  }
  row = std::move(window_.front());
  window_.pop_front();
  echoes_.seekg(static_cast<std::streamoff>(row.offset));
  row.ping.port.samples = read_samples(row.port_samples, row.sample_bytes);
  row.ping.starboard.samples = read_samples(row.starboard_samples, row.sample_bytes);
  return Arrival{.arrival_ns = row.time_ns,
                 .measurement = {row.time_ns, sensor_, SidescanSample{}},
                 .ping = std::make_shared<Ping>(std::move(row.ping))};
}

std::string PingTable::parse_row(std::string_view line, Row& row) {
  if (std::string cause = take_stamp(line, kPingColumns, row.time_ns); !cause.empty()) return cause;
  auto name = kPingColumns.begin();
  Ping& ping = row.ping;
  for (double* number : {&ping.altitude_m, &ping.port.range_m, &ping.port.scale, &ping.starboard.range_m,
                         &ping.starboard.scale}) {
    const std::string_view field = take_field(line);
    const auto value = parse_double(field);
    if (!value)
      return fmt::format("{} must be a number, or nan if unknown, found {}", *name, in_quotes(field));
    *number = *value;
    ++name;
  }
  std::array<std::int64_t, 4> counts{};
  constexpr std::array<std::int64_t, 4> kLeast = {0, 0, 1, kEchoMagic.size()};
  constexpr std::array<std::int64_t, 4> kMost = {kMaxEchoSamples, kMaxEchoSamples, 2, std::int64_t{1} << 50};
  for (std::size_t k = 0; k < counts.size(); ++k, ++name) {
    const std::string_view field = take_field(line);
    counts.at(k) = parse_integer(field).value_or(-1);
    if (counts.at(k) < kLeast.at(k) || counts.at(k) > kMost.at(k)) {
      return fmt::format("{} must be a whole number from {} to {}, found {}", *name, kLeast.at(k),
                         kMost.at(k), in_quotes(field));
    }
  }
  row.port_samples = counts[0];
  row.starboard_samples = counts[1];
  row.sample_bytes = counts[2];
  row.offset = counts[3];
  return {};
}

std::vector<std::uint16_t> PingTable::read_samples(std::size_t count, std::size_t sample_bytes) {
  std::string bytes(count * sample_bytes, '\0');
  if (!echoes_.read(bytes.data(), std::ssize(bytes))) throw InputError(file_.string(), 0, "cannot read it");
  std::vector<std::uint16_t> samples(count);
  for (std::size_t k = 0; k < count; ++k)
    samples[k] = sample_bytes == 1 ? bytes_of(bytes)[k] : load<std::uint16_t>(bytes_of(bytes), 2 * k);
  return samples;
}

EchoWriter::EchoWriter(const std::filesystem::path& folder)
    : file_(folder / kEchoFile), size_(kEchoMagic.size()) {
  file_.write(kEchoMagic);
}

std::string EchoWriter::heading() {
  return fmt::format("#timestamp_ns,{}\n", fmt::join(kPingColumns, ","));
}

std::string EchoWriter::write(TimeNs time_ns, const Ping& ping) {
  const auto is_wide = [](std::uint16_t sample) { return sample > 0xFF; };
  const bool wide =
      std::ranges::any_of(ping.port.samples, is_wide) || std::ranges::any_of(ping.starboard.samples, is_wide);
  std::string bytes;
  for (const EchoLine* side : {&ping.port, &ping.starboard}) {
    for (const std::uint16_t sample : side->samples) {
      bytes += static_cast<char>(sample & 0xFF);
      if (wide) bytes += static_cast<char>(sample >> 8);
    }
  }
  file_.write(bytes);
  return fmt::format("{},{},{},{},{},{},{},{},{},{}\n", time_ns, ping.altitude_m, ping.port.range_m,
                     ping.port.scale, ping.starboard.range_m, ping.starboard.scale, ping.port.samples.size(),
                     ping.starboard.samples.size(), wide ? 2 : 1, std::exchange(size_, size_ + bytes.size()));
}

}  // namespace reckon
