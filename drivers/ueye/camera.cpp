#include "drivers/ueye/camera.hpp"

#include <cstring>
#include <span>
#include <utility>

#include "drivers/ueye/short_format.hpp"

namespace reckon::ueye {
namespace {

template <std::size_t Size>
std::string_view text_in(const std::array<char, Size>& field) {
  return {field.data(), ::strnlen(field.data(), Size)};
}

/// Sensors take an area's corner only in steps; 8 pixels suits the coarsest.
int centred(std::uint32_t whole, int part) {
  return (static_cast<int>(whole) - part) / 2 / 8 * 8;
}

}  // namespace

Camera::~Camera() {
  if (!handle_) return;
  if (capturing_) library_.stop_live_video(*handle_, kForceStop);
  if (queue_ == QueueApi::old_calls) library_.exit_image_queue(*handle_);
  if (queue_ == QueueApi::new_call) library_.image_queue(*handle_, kQueueExit, nullptr, 0);
  library_.clear_sequence(*handle_);
  for (const Buffer& buffer : buffers_) {
    if (buffer.memory != nullptr) library_.free_image_mem(*handle_, buffer.memory, buffer.id);
  }
  library_.exit_camera(*handle_);
}

bool Camera::start() {
  capturing_ =
      open() && set_format() && set_timing() && add_buffers() && start_queue() &&
      check(library_.set_external_trigger(*handle_, settings_.rising_edge ? kRisingEdge : kFallingEdge),
            "set the trigger's edge") &&
      check(library_.capture_video(*handle_, kDoNotWait), "start capturing");
  return capturing_;
}

bool Camera::open() {
  int count = 0;
  if (library_.get_number_of_cameras(&count) != kOk || count <= 0)
    return fail("the library finds no camera; check the cable, and that the daemon ueyeusbd runs");
  CameraList list{};
  list.count = std::min<std::uint32_t>(count, list.entries.size());
  if (!check(library_.get_camera_list(&list), "list the cameras")) return false;

  const CameraEntry* found = nullptr;
  ShortText others;
  for (const CameraEntry& entry :
       std::span(list.entries).first(std::min<std::size_t>(list.count, list.entries.size()))) {
    others += short_format(" {} (id {})", text_in(entry.serial), entry.camera_id).view();
    if (!settings_.serial.empty() && text_in(entry.serial) != settings_.serial) continue;
    if (settings_.camera_id != 0 && entry.camera_id != settings_.camera_id) continue;
    if (found != nullptr) return fail("several cameras fit; choose one by its 'serial'");
    found = &entry;
  }
  if (found == nullptr)
    return fail(short_format("this camera is not connected; there are:{}", others.view()));
  if (found->in_use != 0) return fail("another program has the camera; is the service running?");

  Handle handle = found->device_id | kByDeviceId;
  if (!check(library_.init_camera(&handle, nullptr), "open the camera")) return false;
  handle_ = handle;
  const auto version = static_cast<unsigned>(library_.get_dll_version());
  identity_ = short_format("{} {}, library {}.{}", text_in(found->model), text_in(found->serial),
                           version >> 24, version >> 16 & 0xFF);
  return true;
}

bool Camera::set_format() {
  SensorInfo sensor{};
  if (!check(library_.get_sensor_info(*handle_, &sensor), "read the sensor's size")) return false;
  const int width = settings_.sensor.width;
  const int height = settings_.sensor.height;
  if (std::cmp_greater(width, sensor.width) || std::cmp_greater(height, sensor.height))
    return fail(short_format("'resolution' is more than the sensor's {} by {}", sensor.width, sensor.height));
  if (settings_.colour && sensor.colour == 1) return fail("'colour' is set, but the sensor is monochrome");
  Area area{centred(sensor.width, width), centred(sensor.height, height), width, height};
  return check(library_.set_display_mode(*handle_, kIntoMemory), "capture into memory") &&
         check(library_.set_color_mode(*handle_, settings_.colour ? kBgr8 : kMono8), "set the colour mode") &&
         check(library_.aoi(*handle_, kSetArea, &area, sizeof(area)), "set 'resolution'");
}

bool Camera::set_timing() {
  unsigned clock_mhz = settings_.pixel_clock_mhz;
  if (clock_mhz != 0 && !check(library_.pixel_clock(*handle_, kSetPixelClock, &clock_mhz, sizeof(clock_mhz)),
                               "set 'pixel_clock_mhz'")) {
    return false;
  }
  // The trigger sets the pace, but the free-running rate still bounds the exposure. A refusal shows below.
  double actual_hz = 0;
  library_.set_frame_rate(*handle_, settings_.rate_hz, &actual_hz);
  const double wanted_ms = 1e3 * to_seconds(settings_.exposure_ns);
  double exposure_ms = wanted_ms;
  if (!check(library_.exposure(*handle_, kSetExposure, &exposure_ms, sizeof(exposure_ms)),
             "set 'exposure_s'"))
    return false;
  // Frames are stamped by the exposure that was asked for.
  if (std::abs(exposure_ms - wanted_ms) > 1)
    return fail(short_format("the camera cannot keep to 'exposure_s'; it offers {:.4f}", exposure_ms / 1e3));
  return check(
      library_.set_hardware_gain(*handle_, settings_.gain_percent, kLeaveAlone, kLeaveAlone, kLeaveAlone),
      "set 'gain_percent'");
}

bool Camera::add_buffers() {
  int width = settings_.sensor.width;
  int height = settings_.sensor.height;
  int bits = 8 * settings_.channels();
  for (Buffer& buffer : buffers_) {
    if (!check(library_.alloc_image_mem(*handle_, width, height, bits, &buffer.memory, &buffer.id),
               "allocate a buffer") ||
        !check(library_.add_to_sequence(*handle_, buffer.memory, buffer.id), "queue a buffer")) {
      return false;
    }
  }
  const Buffer& first = buffers_.front();
  if (!check(library_.inquire_image_mem(*handle_, first.memory, first.id, &width, &height, &bits, &pitch_),
             "read the buffers' layout")) {
    return false;
  }
  return (pitch_ >= settings_.sensor.width * settings_.channels() && height >= settings_.sensor.height) ||
         fail("the library's buffers are smaller than the image");
}

bool Camera::start_queue() {
  const bool old = settings_.queue == QueueApi::automatic ? library_.has_old_queue()
                                                          : settings_.queue == QueueApi::old_calls;
  if (old ? !library_.has_old_queue() : library_.image_queue == nullptr)
    return fail("the library lacks this image queue; see the key 'queue'");
  const int result =
      old ? library_.init_image_queue(*handle_, 0) : library_.image_queue(*handle_, kQueueInit, nullptr, 0);
  if (result == kOk) queue_ = old ? QueueApi::old_calls : QueueApi::new_call;
  return check(result, "start the image queue");
}

int Camera::wait(unsigned timeout_ms, LockedImage& image) {
  char* memory = nullptr;
  int id = 0;
  QueueWait request{timeout_ms, &memory, &id};
  const int result = queue_ == QueueApi::old_calls
                         ? library_.wait_for_next_image(*handle_, timeout_ms, &memory, &id)
                         : library_.image_queue(*handle_, kQueueWait, &request, sizeof(request));
  if (result != kOk) return result;
  const auto* buffer = std::ranges::find(buffers_, memory, &Buffer::memory);
  if (buffer == buffers_.end()) return kFailed;
  image.buffer = buffer - buffers_.begin();

  ImageInfo info{};
  int described = library_.get_image_info(*handle_, id, &info, info_size_);
  if (described == kBadParameter) {
    info_size_ = info_size_ == kImageInfoSize ? kLaterImageInfoSize : kImageInfoSize;
    described = library_.get_image_info(*handle_, id, &info, info_size_);
  }
  if (described != kOk) {
    release(image.buffer);
    return kCaptureError;
  }
  image.count = info.frame_number;
  image.stamp_ns = static_cast<TimeNs>(info.stamp % (kMaxTimeNs / 100)) * 100;
  return kOk;
}

void Camera::copy(std::size_t buffer, Frame& frame) const {
  frame.width = settings_.sensor.width;
  frame.height = settings_.sensor.height;
  frame.format = settings_.colour ? PixelFormat::bgr8 : PixelFormat::grey8;
  const std::size_t row_size = static_cast<std::size_t>(frame.width) * settings_.channels();
  frame.size = row_size * frame.height;
  for (std::size_t row = 0; std::cmp_less(row, frame.height); ++row)
    std::memcpy(&frame.buffer[row * row_size], buffers_[buffer].memory + row * pitch_, row_size);
}

void Camera::release(std::size_t buffer) const {
  // By its address, since it is not certain whether the number means its id or its place.
  library_.unlock_seq_buf(*handle_, kLeaveAlone, buffers_[buffer].memory);
}

unsigned Camera::missed_triggers() const {
  return library_.camera_status(*handle_, kMissedTriggers, kReadStatus);
}

bool Camera::check(int result, std::string_view action) {
  return result == kOk || fail(short_format("cannot {}: {}", action, describe_result(result).view()));
}

bool Camera::fail(const ShortText& problem) {
  problem_ = problem;
  return false;
}

}  // namespace reckon::ueye
