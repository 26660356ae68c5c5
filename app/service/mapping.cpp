#include "app/service/mapping.hpp"

#include <pthread.h>
#include <unistd.h>

namespace reckon {
namespace {

/// Added to the service's own. It gives way to vision too, whose frames do not keep.
constexpr int kMapperNiceness = 10;
/// For the submaps that are waiting, and then for saving.
constexpr std::chrono::seconds kMapperDrainWait{5};
constexpr std::chrono::seconds kMapperSaveWait{10};

}  // namespace

Mapping::Mapping(const Vehicle& vehicle, const Submap& blank, MapStore store, WarningHandler warn)
    : warn_(std::move(warn)) {
  if (!has_landmark_sensor(vehicle.rig) && blank.views.empty()) return;
  std::error_code ignored;
  const std::filesystem::path folder = store.save_path().parent_path();
  if (!folder.empty() && !std::filesystem::is_directory(folder, ignored))
    warn_(located(folder.string(), 0, "there is no such folder, and the map cannot be saved until there is"));
  loop_ =
      std::make_shared<MapLoop>(vehicle.settings, blank, std::move(store), vehicle.map.save_period_s, warn_);
}

void Mapping::take_views(std::shared_ptr<ViewQueue> views, const Rig& rig, const Settings& settings) {
  if (loop_ && rig.second_camera()) loop_->take_views(std::move(views), rig, settings);
}

void Mapping::start() {
  if (!loop_) return;
  loop_->note_alive();
  std::packaged_task<void(std::stop_token)> task([loop = loop_](const std::stop_token& stop) {
    [[maybe_unused]] const int niceness = ::nice(kMapperNiceness);
    ::pthread_setname_np(::pthread_self(), "reckon-map");
    loop->run(stop);
  });
  ended_ = task.get_future();
  thread_ = std::jthread(std::move(task));
}

MappingStatus Mapping::check() {
  if (!loop_) return {};
  const MappingStatus status = loop_->status();
  const bool is_stalled = status.state == MappingState::stalled;
  if (std::exchange(told_of_stall_, is_stalled) != is_stalled)
    warn_(is_stalled ? "the mapper does not answer; poses go on without it" : "the mapper answers again");
  if (status.submaps_lost > 0 && !std::exchange(told_of_loss_, true))
    warn_("the mapper has fallen so far behind that a submap is lost; further ones are only counted");
  return status;
}

void Mapping::stop() {
  if (!thread_.joinable()) return;
  loop_->end_input();
  ended_.wait_for(kMapperDrainWait);
  thread_.request_stop();
  if (ended_.wait_for(kMapperSaveWait) == std::future_status::ready) {
    thread_.join();
    return;
  }
  thread_.detach();
  warn_("the mapper does not end, and is left behind; a saved map stays as it was last saved");
}

}  // namespace reckon
