#include <doctest/doctest.h>

#include "common/host_clock.hpp"
#include "ipc/telemetry/server.hpp"
#include "telemetry/relay.hpp"
#include "telemetry/watcher.hpp"

namespace reckon::test {
namespace {

using namespace telemetry;

/// A vehicle's end that is served whenever a watcher polls.
struct Deck {
  void start(ServerSettings settings = {.accepts_commands = true}, std::size_t capacity = 100'000) {
    server.reset();
    bulletin.emplace(capacity, capacity);
    settings.vehicle = "boaty";
    settings.endpoints = {endpoint()};
    server.emplace(settings, *bulletin, [this](const std::string& text) { warnings.push_back(text); });
  }
  void add_points(int count) {
    for (int k = 0; k < count; ++k) bulletin->add(TrackPoint{static_cast<TimeNs>(bulletin->track_total())});
  }
  void serve(Watcher& watcher) {
    watcher.meanwhile = [this] {
      for (const Server::Given& one : server->serve(std::chrono::milliseconds(2))) given.push_back(one);
    };
  }
  [[nodiscard]] std::string endpoint() const { return "ipc://" + (temp / "vehicle").string(); }

  TempDir temp;
  std::optional<Bulletin> bulletin;
  std::optional<Server> server;
  std::vector<Server::Given> given;
  std::vector<std::string> warnings;
};

}  // namespace

TEST_CASE("only a station whose key the vehicle knows gets anything") {
  Deck deck;
  make_keys(deck.temp / "ours", "station");
  make_keys(deck.temp / "ours", "second");
  make_keys(deck.temp / "theirs", "station");
  const Keys ours = read_keys(deck.temp / "ours/station.key");
  const Keys theirs = read_keys(deck.temp / "theirs/station.key");
  deck.start({.keys = read_keys(deck.temp / "ours/vehicle.key"), .accepts_commands = true});
  deck.add_points(10);

  const std::vector<std::pair<std::optional<Keys>, std::string>> strangers = {
      {std::nullopt, "does the vehicle need keys"},
      {theirs, "are these the vehicle's keys"},
      {Keys{theirs.secret_key, ours.peers}, "does not know this station's key"}};
  for (const auto& [keys, problem] : strangers) {
    Watcher stranger(deck.endpoint(), keys);
    deck.serve(stranger);
    REQUIRE(stranger.until([&] { return !stranger.client.status().problem.empty(); }));
    check_contains(stranger.client.status().problem, problem);
    CHECK(stranger.events == 0);
    CHECK(stranger.client.status().bytes == 0);
    CHECK(stranger.command({}).outcome == Outcome::refused);
    CHECK(!deck.server->has_stations());
  }
  CHECK(deck.warnings ==
        std::vector<std::string>{"a station is turned away: its key is not among the vehicle's"});

  for (const char* file : {"ours/station.key", "ours/second.key"}) {
    Watcher watcher(deck.endpoint(), read_keys(deck.temp / file));
    deck.serve(watcher);
    REQUIRE(watcher.until([&] { return watcher.track.size() == 10; }));
    CHECK(watcher.hellos.at(0).vehicle == "boaty");
  }
}

TEST_CASE("keys are private and are never overwritten and a broken one is named") {
  const TempDir temp;
  make_keys(temp.path(), "station");
  for (const char* name : {"vehicle.key", "station.key"})
    CHECK(fs::status(temp / name).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  const std::string text = read_file(temp / "station.key");
  check_contains(input_error_of([&] { make_keys(temp.path(), "station"); }), "exists already");
  check_contains(input_error_of([&] { make_keys(temp.path(), "../up"); }), "cannot name a station");
  CHECK(read_file(temp / "station.key") == text);
  write_file(temp / "broken.key", replaced(text, "secret_key: '", "secret_key: 'x"));
  check_contains(input_error_of([&] { read_keys(temp / "broken.key"); }), "broken.key:3");
  check_contains(input_error_of([] { Client("127.0.0.1:7421"); }), "expected tcp://");
}

TEST_CASE(
    "a late station gets what the bounded store still holds and begins anew when the vehicle restarts") {
  Deck deck;
  deck.start({}, 100);
  deck.add_points(250);
  Watcher watcher(deck.endpoint());
  deck.serve(watcher);
  REQUIRE(watcher.until([&] { return watcher.next_track_point == 250; }));
  CHECK(watcher.track.size() == 100);
  CHECK(watcher.track.front().time_ns == 150);

  deck.start();
  deck.add_points(300);
  REQUIRE(watcher.until([&] { return watcher.next_track_point == 300; }));
  REQUIRE(watcher.hellos.size() == 2);
  CHECK(watcher.hellos[0].run != watcher.hellos[1].run);
  CHECK(watcher.track.size() == 300);
}

TEST_CASE("two stations share the budget") {
  constexpr double kBudgetBytesS = 20'000;
  Deck deck;
  const TimeNs begun_ns = host_now_ns();
  deck.start({.budget_bit_s = 8 * kBudgetBytesS});
  deck.add_points(1500);
  Watcher first(deck.endpoint());
  Watcher second(deck.endpoint());
  deck.serve(first);
  bool has_polled = false;
  REQUIRE(first.until([&] {
    second.until([&] { return !(has_polled = !has_polled); });
    return first.track.size() == 1500 && second.track.size() == 1500;
  }));
  const auto bytes = static_cast<double>(first.client.status().bytes + second.client.status().bytes);
  CHECK(bytes > 15'000);
  CHECK(bytes < kBudgetBytesS * to_seconds(host_now_ns() - begun_ns) + 2000);
}

TEST_CASE("a command whose answer is lost is resent and applied once") {
  Deck deck;
  deck.start();
  Relay relay(deck.temp / "relay", deck.temp / "vehicle", 1e6);
  Watcher watcher(relay.endpoint());
  deck.serve(watcher);
  CHECK(watcher.command({}).reason == "there is no link to the vehicle");
  REQUIRE(watcher.until([&] { return !watcher.hellos.empty(); }));

  const std::uint64_t id = watcher.client.send({.kind = CommandKind::sensor_off, .sensor = "dvl0"});
  REQUIRE(watcher.until([&] { return !deck.given.empty(); }));
  relay.hang_up();
  deck.server->answer(deck.given[0].key, "");
  REQUIRE(watcher.until([&] { return watcher.answers.contains(id); }));
  CHECK(watcher.answers[id].outcome == Outcome::applied);
  REQUIRE(deck.given.size() == 1);
  CHECK(deck.given[0].command.sensor == "dvl0");
  CHECK(watcher.hellos.size() == 1);
}

TEST_CASE("a vehicle that takes no commands says so and refuses them") {
  Deck deck;
  deck.start({.accepts_commands = false});
  Watcher watcher(deck.endpoint());
  deck.serve(watcher);
  REQUIRE(watcher.until([&] { return !watcher.hellos.empty(); }));
  CHECK(!watcher.hellos[0].accepts_commands);
  CHECK(watcher.command({}).reason == "this vehicle takes no commands");
  CHECK(deck.given.empty());
}

}  // namespace reckon::test
