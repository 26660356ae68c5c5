#include "app/service/map_loop.hpp"

#include "common/host_clock.hpp"

namespace reckon {
namespace {

constexpr std::chrono::milliseconds kMapperIdle{500};
/// Longer than vision's: solving a large map at low priority takes its time, and so does saving it.
constexpr TimeNs kMapperPatienceNs = 5'000'000'000;

}  // namespace

MapLoop::MapLoop(const Settings& settings, const Submap& blank, MapStore store, double save_period_s,
                 WarningHandler warn)
    : links(blank),
      mapper_(settings, false),
      store_(std::move(store)),
      save_period_ns_(to_ns(save_period_s)),
      warn_(std::move(warn)) {
  store_.load_into(mapper_);
  publish();
}

void MapLoop::take_views(std::shared_ptr<ViewQueue> views, const Rig& rig, const Settings& settings) {
  views_ = std::move(views);
  maker_.emplace(rig, settings);
}

void MapLoop::run(const std::stop_token& stop) {
  try {
    work(stop);
  } catch (const std::exception& error) {
    status_.state = MappingState::failed;
    published_.write(status_);
    warn_(std::string("the mapper has failed, and poses go on without it: ") + error.what());
  }
  alive_ns_ = kMaxTimeNs;
}

void MapLoop::work(const std::stop_token& stop) {
  TimeNs saved_ns = host_now_ns();
  while (!stop.stop_requested()) {
    // Read before the ring, so that the last submap is not left in it.
    const bool ended = input_ended_;
    note_alive();
    if (const Submap* submap = links.submaps.front()) {
      develop_views(*submap);
      if (const auto correction = mapper_.add(*submap)) links.answer(*correction);
      has_unsaved_ = has_unsaved_ || submap->is_closed;
      links.submaps.pop();
      publish();
    } else if (ended) {
      break;
    } else {
      links.bell.wait(kMapperIdle);
    }
    if (host_now_ns() - saved_ns >= save_period_ns_) {
      save();
      saved_ns = host_now_ns();
    }
  }
  save();
}

void MapLoop::develop_views(const Submap& submap) {
  if (!maker_) return;
  for (const SubmapView& held : std::span(submap.views).first(submap.view_count)) {
    if (auto view = views_->take(held.stamp_ns)) mapper_.add(std::move(*view).develop(*maker_));
    note_alive();
  }
}

void MapLoop::save() {
  if (!store_.saves() || !has_unsaved_) return;
  try {
    status_.saves += store_.save(mapper_.saved(), links.origin.read()) ? 1 : 0;
    has_unsaved_ = false;
    if (std::exchange(last_save_failed_, false)) warn_("the map is saved again");
  } catch (const std::exception& error) {
    ++status_.failed_saves;
    if (!std::exchange(last_save_failed_, true) || input_ended_)
      warn_(std::string("the map is not saved: ") + error.what());
  }
  publish();
}

void MapLoop::publish() {
  status_.mapper = mapper_.status();
  status_.state =
      store_.loads() && !status_.mapper.relocalised ? MappingState::searching : MappingState::mapping;
  published_.write(status_);
}

void MapLoop::note_alive() {
  alive_ns_ = host_now_ns();
}

void MapLoop::end_input() {
  input_ended_ = true;
  links.bell.ring();
}

MappingStatus MapLoop::status() {
  MappingStatus status = published_.read();
  status.submaps_lost = links.submaps.dropped();
  status.views_dropped = views_ ? views_->dropped() : 0;
  if (alive_ns_ < host_now_ns() - kMapperPatienceNs) status.state = MappingState::stalled;
  return status;
}

}  // namespace reckon
