#pragma once

#include "common/frame.hpp"
#include "drivers/trigger/frame_pairer.hpp"
#include "drivers/ueye/library.hpp"
#include "drivers/ueye/settings.hpp"

namespace reckon::ueye {

/// An image in one of the library's buffers, which stays locked until it is released.
struct LockedImage {
  std::size_t buffer = 0;
  std::uint64_t count = 0;
  /// On the camera's clock.
  TimeNs stamp_ns = 0;
};

/// One opening of a camera: the library's calls in their order, undone on destruction.
class Camera {
 public:
  Camera(const Library& library, const Settings& settings) : library_(library), settings_(settings) {}
  Camera(const Camera&) = delete;
  Camera& operator=(const Camera&) = delete;
  ~Camera();

  /// Finds the camera, sets it up and arms its trigger. If it fails, problem() says why.
  bool start();
  /// The library's result: kOk with an image, kTimedOut, kCaptureError, or a failure.
  int wait(unsigned timeout_ms, LockedImage& image);
  void copy(std::size_t buffer, Frame& frame) const;
  void release(std::size_t buffer) const;
  [[nodiscard]] unsigned missed_triggers() const;

  [[nodiscard]] const ShortText& identity() const { return identity_; }
  [[nodiscard]] const ShortText& problem() const { return problem_; }

 private:
  struct Buffer {
    char* memory = nullptr;
    int id = 0;
  };

  bool open();
  bool set_format();
  bool set_timing();
  bool add_buffers();
  bool start_queue();
  /// Whether the result is good. `action` follows "cannot".
  bool check(int result, std::string_view action);
  bool fail(const ShortText& problem);

  const Library& library_;
  const Settings& settings_;
  std::optional<Handle> handle_;
  /// Enough for the camera to go on while the pairer holds all that it may.
  std::array<Buffer, trigger::FramePairer::kCapacity + 4> buffers_{};
  int pitch_ = 0;
  int info_size_ = kImageInfoSize;
  std::optional<QueueApi> queue_;
  bool capturing_ = false;
  ShortText identity_;
  ShortText problem_;
};

}  // namespace reckon::ueye
