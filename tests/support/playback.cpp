#include "support/playback.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <fstream>

#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "ipc/topics.hpp"
#include "support/process.hpp"

namespace reckon::test {

Playback::Playback(const Scenario& scenario, double speed) : simulation(scenario) {
  write_dive(simulation, dive());
  // Rings that hold the whole dive, so that a busy machine changes no result.
  write_file(vehicle_file(), fmt::format("service: {{publish: '{}', ring_capacity: 20000}}\n"
                                         "devices:\n  tape: {{driver: dive_folder, path: dive, speed: {}}}\n",
                                         endpoint(), speed));
}

Vehicle Playback::vehicle() const {
  return open_vehicle(vehicle_file(), {}, {});
}

Published serve(const Vehicle& vehicle, const std::function<void(const Service&)>& meanwhile) {
  Published published;
  std::mutex mutex;
  Service service(vehicle, [&](const std::string& text) {
    const std::scoped_lock lock(mutex);
    published.warnings.push_back(text);
  });
  Subscriber poses(vehicle.service.endpoints[0], "pose");
  Subscriber health(vehicle.service.endpoints[0], "health");
  Subscriber smoothed(vehicle.service.endpoints[0], "smoothed");
  REQUIRE(eventually([&] { return service.count_subscriptions() == 3; }));
  service.start();
  if (meanwhile) meanwhile(service);
  REQUIRE(eventually([&] { return service.finished(); }));
  service.stop();

  const auto receive = [](Subscriber& subscriber, std::string_view topic) {
    const auto message = subscriber.receive(std::chrono::seconds(30)).value_or(std::vector<std::uint8_t>());
    return nlohmann::json::parse(message_json(topic, message).value_or("nothing came"));
  };
  do {
    published.health.push_back(receive(health, "health"));
  } while (published.health.back()["stopping"] == false);
  const nlohmann::json& last = published.health.back();
  while (published.poses.size() + last["poses_dropped"].get<std::size_t>() <
         last["poses"].get<std::size_t>()) {
    published.poses.push_back(receive(poses, "pose"));
  }
  const nlohmann::json& smoothing = last["smoothing"];
  while (published.smoothed.size() + smoothing["poses_dropped"].get<std::size_t>() <
         smoothing["poses"].get<std::size_t>()) {
    published.smoothed.push_back(receive(smoothed, "smoothed"));
  }
  return published;
}

pid_t thread_named(const std::string& name) {
  for (const fs::directory_entry& task : fs::directory_iterator("/proc/self/task")) {
    std::string found;
    std::ifstream(task.path() / "comm") >> found;
    if (found == name) return std::stoi(task.path().filename());
  }
  return 0;
}

}  // namespace reckon::test
