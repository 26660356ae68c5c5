#pragma once

#include <thread>

#include "app/service/filter_loop.hpp"
#include "app/service/mapping.hpp"
#include "app/service/output.hpp"
#include "app/service/recorder.hpp"
#include "app/service/smoothing_loop.hpp"
#include "app/service/vision.hpp"
#include "common/input_error.hpp"
#include "config/vehicle.hpp"
#include "drivers/device_setup.hpp"
#include "ipc/sockets.hpp"

namespace reckon {

/// The onboard service: a thread for each device, and one each for the filter, the smoother, the publisher
/// and the recorder; with a camera, also for the tracker and the adjuster; with a side-scan, for the
/// detector; and with either that or landmarks, for the mapper.
class Service {
 public:
  /// Reads the devices' keys, checks the cameras' calibrations, loads the map and binds the endpoints. `warn`
  /// is called from any thread but the filter's. `open_part` makes the recording's files.
  Service(Vehicle vehicle, WarningHandler warn, mcap::OutputOpener open_part = mcap::create_file);
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  ~Service() { join_threads(); }

  /// Before start(). `prepare` runs first on each thread that the service makes itself, and gets its name.
  void on_new_thread(std::function<void(const std::string&)> prepare) {
    prepare_thread_ = std::move(prepare);
  }
  /// Before start(). `amend` changes each pose on the publisher's thread, before it is sent anywhere.
  void amend_poses(std::function<void(PoseEstimate&)> amend) { amend_pose_ = std::move(amend); }

  /// Only before start().
  int count_subscriptions() { return publisher_.count_subscriptions(); }
  /// The same. Through these an output reaches a device whose link it shares.
  SharedParts& shared_parts() { return *shared_parts_; }
  /// The same.
  void add(std::unique_ptr<Output> output) { outputs_.push_back(std::move(output)); }
  /// The same, and once: for the output that takes commands.
  std::shared_ptr<StationLinks> open_station_links();
  /// The sensors as the estimator sees them.
  [[nodiscard]] const Rig& rig() const { return fused_rig_; }
  void start();
  /// Every device has come to its end, or a thread has failed.
  [[nodiscard]] bool finished() const { return running_devices_ == 0 || failed_; }
  /// Publishes all that had been measured, and ends the threads. Throws what made one of them fail.
  void stop();
  /// With the origin that a loaded map may have given it.
  [[nodiscard]] const Vehicle& vehicle() const { return vehicle_; }

 private:
  std::jthread spawn(const std::string& name, std::function<void(const std::stop_token&)> work);
  void publish(const std::stop_token& stop);
  void join_threads();

  Vehicle vehicle_;
  WarningHandler warn_;
  /// Before all that copies the rig, to which it may give an origin. The mapper takes it over.
  MapStore map_store_;
  Rig fused_rig_;
  Recorder recorder_;
  std::shared_ptr<const Doorbell> filter_bell_ = std::make_shared<Doorbell>();
  Vision vision_;
  /// Null without a side-scan.
  std::unique_ptr<SidescanLinks> sidescan_ = SidescanLinks::of(fused_rig_);
  LossCounts losses_;
  /// One for each device, and then one for the side-scans' sightings.
  std::deque<Inlet> inlets_;
  std::vector<std::unique_ptr<Device>> devices_;
  std::shared_ptr<SharedParts> shared_parts_;
  Outlet outlet_;
  /// Null without telemetry.
  std::shared_ptr<StationLinks> station_;
  FilterLoop filter_loop_;
  Mapping mapping_;
  /// Null if the lag is 0.
  std::unique_ptr<SmoothingLoop> smoothing_;
  Publisher publisher_;
  std::vector<std::unique_ptr<Output>> outputs_;

  std::atomic<std::size_t> running_devices_;
  std::function<void(const std::string&)> prepare_thread_;
  std::function<void(PoseEstimate&)> amend_pose_;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
  std::vector<std::jthread> device_threads_;
  std::jthread sidescan_thread_;
  std::jthread filter_thread_;
  std::jthread smoothing_thread_;
  std::jthread publisher_thread_;
  std::vector<std::jthread> output_threads_;
};

}  // namespace reckon
