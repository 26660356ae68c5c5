#include "app/service/service.hpp"

#include <pthread.h>

#include "app/service/device_log.hpp"
#include "app/service/devices.hpp"
#include "app/service/fused_rig.hpp"
#include "app/service/messages.hpp"
#include "app/service/sidescan_loop.hpp"
#include "common/host_clock.hpp"
#include "ipc/topics.hpp"

namespace reckon {
namespace {

/// In the order of RecordFeed::Topic.
constexpr std::array kPublishedTopics = {kPoseTopic, kHealthTopic, kSmoothedTopic};

void stop_and_join(std::jthread& thread, const Doorbell& bell) {
  if (!thread.joinable()) return;
  thread.request_stop();
  bell.ring();
  thread.join();
}

}  // namespace

Service::Service(Vehicle vehicle, WarningHandler warn, mcap::OutputOpener open_part)
    : vehicle_(std::move(vehicle)),
      warn_(std::move(warn)),
      map_store_(vehicle_.map.load, vehicle_.map.save, vehicle_.rig, warn_, vehicle_.settings),
      fused_rig_(fused_rig(vehicle_, warn_)),
      recorder_(vehicle_, std::move(open_part), warn_),
      vision_(fused_rig_, vehicle_.settings, filter_bell_, warn_),
      losses_(vehicle_.rig.sensors.size()),
      outlet_(vehicle_.service.ring_capacity),
      filter_loop_(fused_rig_, vehicle_.settings, inlets_, *filter_bell_, outlet_, recorder_.feed(),
                   vision_.links()),
      mapping_(vehicle_, filter_loop_.blank_submap(), std::move(map_store_), warn_),
      publisher_(vehicle_.service.endpoints, std::max<std::size_t>(vehicle_.service.ring_capacity, 1000)),
      running_devices_(vehicle_.devices.size()) {
  filter_loop_.connect(mapping_.links());
  if (vehicle_.settings.smoothing_lag_s > 0) {
    smoothing_ = std::make_unique<SmoothingLoop>(fused_rig_, vehicle_.settings, outlet_.bell);
    filter_loop_.connect(&smoothing_->feed);
  }
  if (const VisionLinks* vision = vision_.links())
    mapping_.take_views(vision->views, fused_rig_, vehicle_.settings);
  for (const DeviceSetup& setup : device_setups(vehicle_)) {
    Inlet& inlet = inlets_.emplace_back(vehicle_.rig, vehicle_.devices[inlets_.size()].sensors,
                                        vehicle_.service.ring_capacity, *filter_bell_, losses_,
                                        recorder_.feed(), inlets_.size(), vision_.links(), sidescan_.get());
    devices_.push_back(make_device(setup, vehicle_.rig, inlet, warn_));
    shared_parts_ = setup.shared;
  }
  if (sidescan_)
    inlets_.emplace_back(vehicle_.rig, std::vector<SensorId>(), vehicle_.service.ring_capacity, *filter_bell_,
                         losses_);
}

std::shared_ptr<StationLinks> Service::open_station_links() {
  station_ = std::make_shared<StationLinks>(filter_bell_);
  filter_loop_.connect(station_.get());
  if (VisionLinks* vision = vision_.links()) vision->station = station_;
  return station_;
}

void Service::start() {
  recorder_.start();
  vision_.start();
  mapping_.start();
  for (const auto& output : outputs_) {
    output_threads_.push_back(
        spawn("reckon-output", [&output](const std::stop_token& stop) { output->run(stop); }));
  }
  publisher_thread_ = spawn("reckon-publish", [this](const std::stop_token& stop) { publish(stop); });
  filter_thread_ = spawn("reckon-filter", [this](const std::stop_token& stop) { filter_loop_.run(stop); });
  if (smoothing_) {
    smoothing_thread_ =
        spawn("reckon-smooth", [this](const std::stop_token& stop) { smoothing_->run(stop, warn_); });
  }
  if (sidescan_) {
    sidescan_thread_ = spawn("reckon-sidescan", [this](const std::stop_token& stop) {
      run_sidescan_loop(stop, fused_rig_, *sidescan_, inlets_.back(), warn_);
    });
  }
  for (std::size_t k = 0; k < devices_.size(); ++k) {
    device_threads_.push_back(
        spawn("reckon-device" + std::to_string(k), [this, k](const std::stop_token& stop) {
          devices_[k]->run(stop, inlets_[k]);
          --running_devices_;
        }));
  }
}

void Service::stop() {
  join_threads();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

std::jthread Service::spawn(const std::string& name, std::function<void(const std::stop_token&)> work) {
  return std::jthread([this, name, work = std::move(work)](const std::stop_token& stop) {
    ::pthread_setname_np(::pthread_self(), name.c_str());
    try {
      if (prepare_thread_) prepare_thread_(name);
      work(stop);
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  });
}

void Service::publish(const std::stop_token& stop) {
  flatbuffers::FlatBufferBuilder builder;
  DeviceLog device_log(warn_);
  const auto send = [this](RecordFeed::Topic topic, Bytes message) {
    publisher_.send(kPublishedTopics.at(topic), message);
    if (RecordFeed* feed = recorder_.feed()) feed->published.push(host_now_ns(), topic, message);
  };
  const auto send_health = [&](FilterHealth health) {
    const VisionStatus vision = vision_.check();
    std::vector<std::uint64_t> lost(losses_.begin(), losses_.end());
    if (const VisionLinks* links = vision_.links()) {
      for (std::size_t id = 0; id < lost.size(); ++id) lost[id] += links->dropped[id];
      if (links->second) {
        // For each lone frame the estimator counts a dropped partner, which is among the lost or never came.
        std::uint64_t& dropped = health.sensors.at(*links->second).dropped;
        dropped -= std::min(dropped, vision.adjuster.lone_frames);
      }
    }
    std::vector<DeviceHealth> devices;
    for (std::size_t k = 0; k < devices_.size(); ++k) {
      devices.push_back({vehicle_.devices[k].name(), inlets_[k].ring().dropped(), inlets_[k].status()});
    }
    device_log.note(devices);
    const Bytes message =
        encode_health(health, vehicle_.rig, lost, devices, recorder_.check(), builder, vision,
                      mapping_.check(), smoothing_ ? smoothing_->status() : SmoothingStatus());
    send(RecordFeed::health, message);
    for (const auto& output : outputs_) output->on_health(health, message);
    publisher_.count_subscriptions();
  };
  while (true) {
    const bool stopping = stop.stop_requested();
    // The report that says the service is stopping must follow the last pose and the saving of the map. The
    // others must not wait.
    const FilterHealth* health = outlet_.health.front();
    const NumberedPose* pose = outlet_.poses.front();
    const NumberedLaggedPose* smoothed = smoothing_ ? smoothing_->poses.front() : nullptr;
    if (health != nullptr && (!health->stopping || (stopping && pose == nullptr && smoothed == nullptr))) {
      send_health(*health);
      outlet_.health.pop();
    } else if (pose != nullptr) {
      NumberedPose sent = *pose;
      if (amend_pose_) amend_pose_(sent.estimate);
      send(RecordFeed::pose, encode_pose(sent, builder));
      for (const auto& output : outputs_) output->on_pose(sent);
      if (sidescan_) sidescan_->motions.push(BodyMotion::of(pose->estimate));
      outlet_.poses.pop();
    } else if (smoothed != nullptr) {
      send(RecordFeed::smoothed, encode_smoothed(*smoothed, builder));
      smoothing_->poses.pop();
    } else if (stopping) {
      return;
    } else {
      outlet_.bell.wait(std::chrono::seconds(1));
    }
  }
}

void Service::join_threads() {
  // From the sources down, so that each ring is emptied after its last push.
  for (std::jthread& thread : device_threads_) thread.request_stop();
  device_threads_.clear();
  vision_.stop();
  if (sidescan_) stop_and_join(sidescan_thread_, sidescan_->bell);
  stop_and_join(filter_thread_, *filter_bell_);
  // The map's saving must not wait for the smoother's backlog.
  mapping_.stop();
  if (smoothing_) stop_and_join(smoothing_thread_, smoothing_->bell);
  stop_and_join(publisher_thread_, outlet_.bell);
  output_threads_.clear();
  recorder_.stop();
}

}  // namespace reckon
