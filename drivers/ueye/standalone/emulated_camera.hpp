#pragma once

#include <string>

#include "common/time.hpp"
#include "drivers/link/descriptor.hpp"
#include "drivers/ueye/abi.hpp"
#include "drivers/ueye/emulated_stream.hpp"

namespace reckon::ueye {

/// An open camera of the stand-in library. Each call returns the library's result, and refuses what is out
/// of order: buffers that do not fit the format, capture without them, freeing what is still in use.
class EmulatedCamera {
 public:
  int open(const std::string& socket_path);
  /// Whether all that was started has been ended.
  [[nodiscard]] bool is_tidy() const;
  int describe(SensorInfo& info) const;

  int set_display_mode(int mode);
  int set_colour_mode(int mode);
  int set_area(const Area& area);
  int set_frame_rate(double rate_hz, double& actual_hz);
  int set_exposure(double& exposure_ms) const;
  int set_trigger(int mode);

  int allocate(int width, int height, int bits, char*& memory, int& id);
  int add_to_sequence(const char* memory, int id);
  int inquire(const char* memory, int id, int& width, int& height, int& bits, int& pitch);
  int clear_sequence();
  int free(const char* memory, int id);

  int set_queue(bool on);
  int start();
  int stop();
  int wait(unsigned timeout_ms, char*& memory, int& id);
  int image_info(int id, ImageInfo& info);
  int unlock(const char* memory);

 private:
  struct Memory {
    int width = 0;
    int height = 0;
    int channels = 0;
    int pitch = 0;
    /// Empty once freed.
    std::vector<char> bytes;
    bool in_sequence = false;
    bool locked = false;
    std::uint64_t count = 0;
    std::uint64_t stamp = 0;
  };

  /// Null unless both name the same live buffer.
  Memory* find(const char* memory, int id);
  int receive(TimeNs deadline_ns, StreamMessage& message);
  void fill(Memory& memory, const StreamMessage& message) const;

  Descriptor socket_;
  StreamDecoder decoder_;
  std::vector<std::uint8_t> chunk_ = std::vector<std::uint8_t>(1 << 18);
  StreamMessage sensor_;
  Area area_{};
  int channels_ = 3;
  double rate_hz_ = 25;
  bool into_memory_ = false;
  bool triggered_ = false;
  bool queued_ = false;
  bool capturing_ = false;
  /// A buffer's id is its place here, plus one.
  std::vector<Memory> memories_;
};

}  // namespace reckon::ueye
