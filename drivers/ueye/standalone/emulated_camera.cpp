#include "drivers/ueye/standalone/emulated_camera.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "common/host_clock.hpp"

namespace reckon::ueye {

int EmulatedCamera::open(const std::string& socket_path) {
  sockaddr_un address{AF_UNIX};
  socket_path.copy(address.sun_path, sizeof(address.sun_path) - 1);
  socket_ = Descriptor(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof(address)) != 0)
    return kCannotOpen;
  if (receive(host_now_ns() + to_ns(0.5), sensor_) != kOk) return kCannotOpen;
  sensor_.pixels = {};
  area_ = {0, 0, sensor_.width, sensor_.height};
  return kOk;
}

bool EmulatedCamera::is_tidy() const {
  return !capturing_ && !queued_ &&
         std::ranges::all_of(memories_, [](const Memory& m) { return m.bytes.empty(); });
}

int EmulatedCamera::describe(SensorInfo& info) const {
  info = {.colour = static_cast<std::int8_t>(sensor_.channels == 3 ? 2 : 1),
          .width = sensor_.width,
          .height = sensor_.height};
  return kOk;
}

int EmulatedCamera::set_display_mode(int mode) {
  into_memory_ = mode == kIntoMemory;
  return into_memory_ ? kOk : kUnsupported;
}

int EmulatedCamera::set_colour_mode(int mode) {
  if (capturing_) return kCaptureRunning;
  if (mode != kMono8 && mode != kBgr8) return kUnsupported;
  channels_ = mode == kBgr8 ? 3 : 1;
  return kOk;
}

int EmulatedCamera::set_area(const Area& area) {
  if (capturing_) return kCaptureRunning;
  if (area.x < 0 || area.y < 0 || area.width <= 0 || area.height <= 0 ||
      area.width > sensor_.width - area.x || area.height > sensor_.height - area.y) {
    return kBadParameter;
  }
  area_ = area;
  return kOk;
}

int EmulatedCamera::set_frame_rate(double rate_hz, double& actual_hz) {
  if (!(rate_hz > 0)) return kBadParameter;
  actual_hz = rate_hz_ = rate_hz;
  return kOk;
}

int EmulatedCamera::set_exposure(double& exposure_ms) const {
  if (!(exposure_ms >= 0)) return kBadParameter;
  exposure_ms = std::min(exposure_ms, 1e3 / rate_hz_);
  return kOk;
}

int EmulatedCamera::set_trigger(int mode) {
  if (capturing_) return kCaptureRunning;
  triggered_ = mode == kRisingEdge || mode == kFallingEdge;
  return triggered_ ? kOk : kUnsupported;
}

int EmulatedCamera::allocate(int width, int height, int bits, char*& memory, int& id) {
  if (width <= 0 || height <= 0 || width > sensor_.width || height > sensor_.height ||
      (bits != 8 && bits != 24))
    return kBadParameter;
  const int pitch = (width * bits / 8 + 3) / 4 * 4;
  memories_.push_back(
      {width, height, bits / 8, pitch, std::vector<char>(static_cast<std::size_t>(pitch) * height)});
  memory = memories_.back().bytes.data();
  id = static_cast<int>(memories_.size());
  return kOk;
}

EmulatedCamera::Memory* EmulatedCamera::find(const char* memory, int id) {
  if (id < 1 || std::cmp_greater(id, memories_.size())) return nullptr;
  Memory& found = memories_[id - 1];
  return !found.bytes.empty() && found.bytes.data() == memory ? &found : nullptr;
}

int EmulatedCamera::add_to_sequence(const char* memory, int id) {
  if (capturing_) return kCaptureRunning;
  Memory* found = find(memory, id);
  return found == nullptr || std::exchange(found->in_sequence, true) ? kBadParameter : kOk;
}

int EmulatedCamera::inquire(const char* memory, int id, int& width, int& height, int& bits, int& pitch) {
  const Memory* found = find(memory, id);
  if (found == nullptr) return kBadParameter;
  width = found->width;
  height = found->height;
  bits = 8 * found->channels;
  pitch = found->pitch;
  return kOk;
}

int EmulatedCamera::clear_sequence() {
  if (capturing_) return kCaptureRunning;
  if (std::ranges::any_of(memories_, &Memory::locked)) return kBufferLocked;
  for (Memory& memory : memories_) memory.in_sequence = false;
  return kOk;
}

int EmulatedCamera::free(const char* memory, int id) {
  Memory* found = find(memory, id);
  if (found == nullptr) return kBadParameter;
  if (found->in_sequence) return kBufferLocked;
  *found = {};
  return kOk;
}

int EmulatedCamera::set_queue(bool on) {
  if (on == queued_ || (on && std::ranges::none_of(memories_, &Memory::in_sequence))) return kFailed;
  queued_ = on;
  return kOk;
}

int EmulatedCamera::start() {
  if (capturing_) return kCaptureRunning;
  const auto misfits = [this](const Memory& m) {
    return m.in_sequence && (m.width != area_.width || m.height != area_.height || m.channels != channels_);
  };
  capturing_ = into_memory_ && triggered_ && std::ranges::any_of(memories_, &Memory::in_sequence) &&
               std::ranges::none_of(memories_, misfits);
  return capturing_ ? kOk : kFailed;
}

int EmulatedCamera::stop() {
  capturing_ = false;
  return kOk;
}

int EmulatedCamera::receive(TimeNs deadline_ns, StreamMessage& message) {
  for (bool first = true;; first = false) {
    if (const auto next = decoder_.next()) {
      message = *next;
      return kOk;
    }
    const TimeNs left_ns = deadline_ns - host_now_ns();
    pollfd watched{socket_.get(), POLLIN, 0};
    const auto left_ms = static_cast<int>(std::clamp<TimeNs>((left_ns + 999'999) / 1'000'000, 0, INT32_MAX));
    if ((left_ns <= 0 && !first) || ::poll(&watched, 1, left_ms) <= 0) return kTimedOut;
    const ssize_t count = ::read(socket_.get(), chunk_.data(), chunk_.size());
    if (count <= 0) return kBadHandle;
    decoder_.add(Bytes(chunk_).first(count));
  }
}

int EmulatedCamera::wait(unsigned timeout_ms, char*& memory, int& id) {
  if (!queued_ || !capturing_) return kFailed;
  const TimeNs deadline_ns = host_now_ns() + TimeNs{timeout_ms} * 1'000'000;
  StreamMessage message;
  while (message.pixels.empty()) {
    if (decoder_.take_damage()) return kCaptureError;
    if (const int result = receive(deadline_ns, message); result != kOk) return result;
  }
  const auto spare =
      std::ranges::find_if(memories_, [](const Memory& m) { return m.in_sequence && !m.locked; });
  if (spare == memories_.end() || message.width != sensor_.width || message.height != sensor_.height)
    return kCaptureError;
  fill(*spare, message);
  memory = spare->bytes.data();
  id = static_cast<int>(spare - memories_.begin()) + 1;
  return kOk;
}

void EmulatedCamera::fill(Memory& memory, const StreamMessage& message) const {
  const auto row_size = static_cast<std::size_t>(area_.width) * channels_;
  for (std::size_t y = 0; std::cmp_less(y, area_.height); ++y) {
    const Bytes from = message.pixels.subspan(((y + area_.y) * message.width + area_.x) * message.channels);
    char* to = &memory.bytes[y * memory.pitch];
    if (message.channels == channels_) {
      std::copy_n(from.begin(), row_size, to);
    } else {
      // Grey is the green of a colour sensor.
      for (std::size_t k = 0; k < row_size; ++k)
        to[k] = static_cast<char>(from[channels_ == 3 ? k / 3 : 3 * k + 1]);
    }
  }
  memory.locked = true;
  memory.count = message.count;
  memory.stamp = message.stamp;
}

int EmulatedCamera::image_info(int id, ImageInfo& info) {
  if (id < 1 || std::cmp_greater(id, memories_.size()) || !memories_[id - 1].locked) return kBadParameter;
  info.stamp = memories_[id - 1].stamp;
  info.frame_number = memories_[id - 1].count;
  return kOk;
}

int EmulatedCamera::unlock(const char* memory) {
  const auto found = std::ranges::find(memories_, memory, [](const Memory& m) { return m.bytes.data(); });
  return found != memories_.end() && std::exchange(found->locked, false) ? kOk : kBadParameter;
}

}  // namespace reckon::ueye
