#include "simulator/image_batch.hpp"

#include <atomic>
#include <future>

#include "recording/mcap/images.hpp"

namespace reckon {
namespace {

ImageFile encoded(Picture picture, ImageFormat format) {
  constexpr int kJpegQuality = 92;
  const bool is_grey = picture.channels == 1;
  for (std::size_t k = 0; !is_grey && k < picture.values.size(); k += 3)
    std::swap(picture.values[k], picture.values[k + 2]);
  const mcap::Pixels pixels{is_grey ? PixelFormat::grey8 : PixelFormat::bgr8, picture.width, picture.height,
                            picture.values};
  if (format == ImageFormat::png) return {"png", mcap::png_of(pixels)};
  mcap::JpegEncoder encoder(kJpegQuality);
  const Bytes jpeg = encoder.encode(pixels);
  return {"jpg", {jpeg.begin(), jpeg.end()}};
}

}  // namespace

ImageBatch::ImageBatch(const World& world, unsigned threads)
    : world_(world), workers_(std::max(threads, 1U)) {
  const std::vector<Sensor>& sensors = world.scenario.rig.sensors;
  for (Renderers& renderers : workers_) renderers.resize(sensors.size());
  // The first thread's are made now, so that a bad file shows before anything is written.
  for (std::size_t k = 0; k < sensors.size(); ++k) {
    const auto id = static_cast<SensorId>(k);
    if (sensors[id].type == SensorType::camera && !gives_tracks(world.scenario, id))
      workers_[0][id].emplace(world, id);
  }
}

void ImageBatch::render(std::span<Arrival> frames) {
  std::atomic<std::size_t> taken = 0;
  const auto work = [&](Renderers& renderers) {
    for (std::size_t k = taken++; k < frames.size(); k = taken++) {
      const Measurement& frame = frames[k].measurement;
      std::optional<Renderer>& own = renderers.at(frame.sensor);
      Renderer& renderer = own ? *own : own.emplace(world_, frame.sensor);
      frames[k].image =
          std::make_shared<ImageFile>(encoded(renderer.render(frame.time_ns), world_.scenario.images));
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t k = 1; k < std::min(workers_.size(), frames.size()); ++k) {
    others.push_back(std::async(std::launch::async, work, std::ref(workers_[k])));
  }
  work(workers_[0]);
  for (std::future<void>& other : others) other.get();
}

}  // namespace reckon
