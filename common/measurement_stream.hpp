#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/measurement.hpp"
#include "common/ping.hpp"

namespace reckon {

/// A camera's image, as the bytes of a file.
struct ImageFile {
  /// Without the dot: "png", "jpg" or "pgm".
  std::string extension;
  std::vector<std::uint8_t> bytes;
};

/// A row of a camera's tracks.csv, less its time.
struct TrackedPixel {
  std::uint64_t id = 0;
  double u_px = 0;
  double v_px = 0;
};

/// A measurement, with the time at which it reaches the computer.
struct Arrival {
  TimeNs arrival_ns = 0;
  Measurement measurement;
  /// For a camera.
  std::shared_ptr<const ImageFile> image;
  /// For a camera that has tracks in place of images. In a stereo pair, the same id is the same spot.
  std::shared_ptr<const std::vector<TrackedPixel>> tracks;
  /// For a side-scan.
  std::shared_ptr<const Ping> ping;
};

/// Measurements in the order of their arrival.
class MeasurementStream {
 public:
  virtual ~MeasurementStream() = default;
  virtual std::optional<Arrival> next() = 0;
  /// The share that has been read, from 0 to 1.
  [[nodiscard]] virtual double progress() const = 0;
};

/// Several streams as one. Ties go by sensor type and then by the streams' order, so it repeats exactly.
class MergedStream : public MeasurementStream {
 public:
  explicit MergedStream(std::vector<std::unique_ptr<MeasurementStream>> streams);
  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override;

 private:
  std::vector<std::unique_ptr<MeasurementStream>> streams_;
  std::vector<std::optional<Arrival>> heads_;
};

}  // namespace reckon
