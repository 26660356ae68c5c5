#include <cstdlib>
#include <sstream>

#include "recording/mcap/log_reader.hpp"
#include "recording/mcap/log_writer.hpp"

namespace {

using namespace reckon;
using namespace reckon::mcap;

/// Far below the real one, which would only make each run slow.
constexpr std::size_t kFuzzRecordBytes = 1 << 20;

struct StringOutput : Output {
  void write(Bytes more) override { bytes += text_of(more); }
  void sync() override {}

  std::string bytes;
};

/// Touches every byte that an entry points to. Returns the number of warnings, or -1 for an error.
int read_all(const std::string& file) {
  int warnings = 0;
  std::istringstream in(file);
  try {
    LogReader reader(
        in, "fuzz", [&warnings](const std::string&) { ++warnings; }, kFuzzRecordBytes);
    while (const auto entry = reader.next()) {
      std::string copy;
      if (const auto* frame = std::get_if<LoggedFrame>(&*entry)) {
        copy = text_of(frame->file().bytes);
        copy = text_of(frame->quick_file().bytes);
      }
      if (const auto* raw = std::get_if<LoggedBytes>(&*entry)) copy = text_of(raw->data);
      if (const auto* side = std::get_if<SideFile>(&*entry)) {
        copy = text_of(side->data);
        if (side->name.starts_with('/') || side->name.find("/../") != std::string_view::npos) std::abort();
      }
      if (copy.size() > 2 * kFuzzRecordBytes) std::abort();
    }
  } catch (const InputError&) {
    return -1;
  }
  return warnings;
}

/// A sound file with a camera, an IMU, a side-scan and a device. Its channels are 0 to 8.
std::string sound_file(const std::function<void(LogWriter&)>& fill) {
  StringOutput output;
  LogWriter log(output, {true,
                         "sensors:",
                         {},
                         {{"c", SensorType::camera}, {"i", SensorType::imu}, {"s", SensorType::sidescan}},
                         {"d"}});
  fill(log);
  log.file().finish();
  return output.bytes;
}

/// Records with the input's opcodes and contents, and with lengths that are right.
Packer framed_records(Bytes input) {
  Packer records;
  while (input.size() >= 2) {
    const Bytes content = input.subspan(2, std::min<std::size_t>(input[1], input.size() - 2));
    records.record(static_cast<Opcode>(input[0] % 16), Packer().raw(content));
    input = input.subspan(2 + content.size());
  }
  return records;
}

/// Sound messages of each kind, with the input's bytes at the places that it names.
void add_mutated_messages(LogWriter& log, Bytes input) {
  static const std::vector<std::pair<std::uint16_t, std::string>> sound = [] {
    std::istringstream in(sound_file([](LogWriter& writer) {
      const std::array<std::uint8_t, 8> pixels{1, 2, 3, 4, 5, 6, 7, 8};
      writer.add_measurement(0, 1, {2, 1, ImuSample{}});
      writer.add_frame(0, {.time_ns = 1, .width = 2, .height = 2}, PixelFormat::yuyv, pixels);
      writer.add_image({0, {}, std::make_shared<ImageFile>(ImageFile{"png", {1, 2}})});
      writer.add_ping(0, {1, 2}, {{30, {1, 2}}, {30, {3}}});
      writer.add_raw(0, true, 1, pixels);
      writer.add_tracks({.tracks = std::make_shared<std::vector<TrackedPixel>>(2)});
    }));
    std::vector<std::pair<std::uint16_t, std::string>> messages;
    Reader reader(in, "sound", {});
    while (const auto record = reader.next()) {
      if (const auto* one = std::get_if<Message>(&*record))
        messages.emplace_back(one->channel, text_of(one->data));
    }
    return messages;
  }();
  auto [channel, message] = sound[input[0] % sound.size()];
  for (std::size_t k = 1; k + 1 < input.size(); k += 2) {
    message[input[k] % message.size()] = static_cast<char>(input[k + 1]);
  }
  log.file().add_message(channel, 0, 0, bytes_of(message));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 3) return 0;
  const Bytes input(data + 1, size - 1);
  Packer file;
  file.raw(bytes_of(kMagic));
  switch (data[0] % 6) {
    case 0:
      read_all(std::string(text_of(file.raw(input).bytes())));
      break;
    case 1:
      read_all(std::string(text_of(file.raw(framed_records(input).bytes()).raw(bytes_of(kMagic)).bytes())));
      break;
    case 2: {
      const Packer records = framed_records(input);
      Packer chunk;
      chunk.u64(0).u64(0).u64(records.size()).u32(0).text("").u64(records.size()).raw(records.bytes());
      read_all(std::string(text_of(file.record(Opcode::chunk, chunk).bytes())));
      break;
    }
    case 3:
      read_all(
          sound_file([&](LogWriter& log) { log.file().add_message(input[0] % 9, 0, 0, input.subspan(1)); }));
      break;
    case 4:
      read_all(sound_file([&](LogWriter& log) {
        // This makes the channel for tracks.
        log.add_tracks({.tracks = std::make_shared<std::vector<TrackedPixel>>()});
        add_mutated_messages(log, input);
      }));
      break;
    default: {
      // Whatever a device sent reads back, and so does the file when it is cut.
      const std::string whole = sound_file([&](LogWriter& log) { log.add_raw(0, false, 0, input); });
      if (read_all(whole) != 0) std::abort();
      read_all(whole.substr(0, whole.size() - load<std::uint16_t>(input, 0) % whole.size()));
      read_all(sound_file([&](LogWriter& log) { log.add_side_file(text_of(input), input); }));
    }
  }
  return 0;
}
