#include "telemetry/watcher.hpp"

#include <doctest/doctest.h>

namespace reckon::test {

bool Watcher::until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    if (meanwhile) meanwhile();
    for (const telemetry::Event& event : client.poll(std::chrono::milliseconds(meanwhile ? 2 : 20))) {
      ++events;
      std::visit([this](const auto& one) { take(one); }, event);
    }
  }
  return true;
}

telemetry::Acknowledgement Watcher::command(const telemetry::Command& command) {
  const std::uint64_t id = client.send(command);
  REQUIRE(until([&] { return answers.contains(id); }));
  return answers[id];
}

void Watcher::take(const telemetry::Hello& hello) {
  hellos.push_back(hello);
  track.clear();
  map.clear();
  next_track_point = 0;
}

void Watcher::take(const telemetry::TrackRun& run) {
  CHECK(run.first >= next_track_point);
  next_track_point = run.first + run.points.size();
  CHECK(next_track_point <= run.total);
  track.insert(track.end(), run.points.begin(), run.points.end());
}

void Watcher::take(const telemetry::Acknowledgement& answer) {
  CHECK(answers.emplace(answer.id, answer).second);
}

}  // namespace reckon::test
