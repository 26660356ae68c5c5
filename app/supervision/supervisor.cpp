#include "app/supervision/supervisor.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "app/service/service.hpp"
#include "app/supervision/checkpoint_writer.hpp"
#include "app/supervision/notifier.hpp"
#include "common/host_clock.hpp"

namespace reckon {
namespace {

/// In the unit's RuntimeDirectory, which is in memory: it wears out no card, and a slow one cannot delay it.
std::filesystem::path default_checkpoint_file() {
  const char* folders = std::getenv("RUNTIME_DIRECTORY");
  if (!is_managed() || folders == nullptr) return {};
  const std::string_view list = folders;
  return std::filesystem::path(list.substr(0, list.find(':'))) / "checkpoint";
}

}  // namespace

Supervisor::Supervisor(Vehicle& vehicle, WarningHandler warn)
    : warn_(std::move(warn)),
      rig_(vehicle.rig),
      realtime_(vehicle, is_managed(), warn_),
      checkpoint_(read_checkpoint_settings(vehicle.part("checkpoint"), default_checkpoint_file())) {
  realtime_.prepare_process();
  if (is_other_than_checkpoint(checkpoint_.file)) {
    warn_(located(checkpoint_.file.string(), 0, "it is no checkpoint, so it is left alone and none is kept"));
    checkpoint_.file.clear();
  }
  std::error_code ignored;
  if (!std::filesystem::exists(checkpoint_.file, ignored)) return;
  try {
    resume(vehicle);
  } catch (const InputError& error) {
    warn_(std::string("not resuming from ") + error.what());
  }
}

void Supervisor::resume(Vehicle& vehicle) {
  const Checkpoint checkpoint = read_checkpoint(checkpoint_.file);
  const TimeNs now_ns = host_now_ns();
  const std::string obstacle =
      obstacle_to_resuming(checkpoint, checkpoint_, vehicle.rig, this_boot(), now_ns);
  if (!obstacle.empty()) throw InputError(checkpoint_.file.string(), 0, obstacle);
  resumption_.emplace(checkpoint, checkpoint_, vehicle.rig, !vehicle.map.load.empty(), now_ns);
  const auto& start = vehicle.rig.start;
  warn_(fmt::format("resuming after a crash, from a checkpoint {:.1f} s old: {}",
                    to_seconds(now_ns - checkpoint.taken_ns),
                    start ? fmt::format("the position's sigma is {:.1f} m", start->position_sigma_m.x())
                          : "its frame was not yet settled, so the sensors place the vehicle anew"));
}

void Supervisor::attach(Service& service) {
  service.on_new_thread([this](const std::string& name) { realtime_.prepare_thread(name); });
  if (resumption_)
    service.amend_poses([this](PoseEstimate& pose) { resumption_->amend(pose, host_now_ns()); });
  if (!checkpoint_.file.empty()) service.add(std::make_unique<CheckpointWriter>(checkpoint_, warn_));
  if (is_managed()) service.add(std::make_unique<Notifier>(rig_, warn_));
}

void Supervisor::discard_checkpoint() const {
  std::error_code error;
  if (!checkpoint_.file.empty()) std::filesystem::remove(checkpoint_.file, error);
  if (error) warn_(located(checkpoint_.file.string(), 0, "cannot remove it: " + error.message()));
}

}  // namespace reckon
