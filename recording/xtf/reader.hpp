#pragma once

#include <istream>

#include "common/input_error.hpp"
#include "recording/xtf/packet.hpp"

namespace reckon::xtf {

/// The sonar packets of an XTF file, in memory that does not grow with it. XTF has no checksum, so damage
/// shows only where it breaks a packet's frame; the reader then warns and goes on at the next sound packet.
class Reader {
 public:
  /// `in` must outlive it. An InputError if the file header is not one.
  Reader(std::istream& in, std::string name, WarningHandler warn);

  std::optional<SonarPacket> next();
  [[nodiscard]] const FileHeader& header() const { return header_; }
  [[nodiscard]] std::uint64_t offset() const { return offset_; }

 private:
  struct Framing {
    std::size_t length = 0;
    /// Set for a sonar packet.
    std::optional<std::size_t> filled;
  };

  /// Shorter at the file's end. Valid until the next call. `at` is not before offset().
  Bytes peek(std::uint64_t at, std::size_t count);
  /// Whether a packet's mark is there, or the file's end.
  bool is_boundary(std::uint64_t at);
  std::optional<Framing> framing_at(std::uint64_t at);
  /// Whether it has lost bytes, so that a later packet begins within its samples.
  bool is_cut_short(const Framing& framing);
  void tell_of_damage(bool at_end);

  std::istream& in_;
  std::string name_;
  WarningHandler warn_;
  FileHeader header_;
  std::vector<std::uint8_t> window_;
  std::uint64_t window_at_ = 0;
  std::uint64_t offset_ = 0;
  /// The end of the last packet, by its stated length.
  std::uint64_t sound_until_ = 0;
  std::uint64_t damages_ = 0;
};

}  // namespace reckon::xtf
