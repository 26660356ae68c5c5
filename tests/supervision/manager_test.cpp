#include <doctest/doctest.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "app/supervision/notifier.hpp"
#include "app/supervision/warning_limiter.hpp"
#include "support/playback.hpp"
#include "support/process.hpp"

namespace reckon::test {
namespace {

/// Listens as a service manager does.
class NotifySocket {
 public:
  NotifySocket() : descriptor_(::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
    sockaddr_un address{AF_UNIX};
    path().copy(address.sun_path, sizeof(address.sun_path) - 1);
    REQUIRE(::bind(descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0);
  }
  NotifySocket(const NotifySocket&) = delete;
  NotifySocket& operator=(const NotifySocket&) = delete;
  ~NotifySocket() { ::close(descriptor_); }

  [[nodiscard]] std::string path() const { return folder / "notify"; }
  [[nodiscard]] std::vector<std::string> managing(const fs::path& vehicle) const {
    std::vector<std::string> command = reckon_command({"run", vehicle});
    command.insert(command.begin(), {"env", "NOTIFY_SOCKET=" + path(), "WATCHDOG_USEC=5000000",
                                     "RUNTIME_DIRECTORY=" + folder.path().string()});
    return command;
  }

  /// How many lines so far have begun so.
  long count(const std::string& start) {
    std::array<char, 4096> buffer{};
    for (ssize_t size = 0; (size = ::recv(descriptor_, buffer.data(), buffer.size(), 0)) > 0;) {
      for (const std::string& line : lines_of(std::string(buffer.data(), size))) lines_.push_back(line);
    }
    return std::ranges::count_if(lines_, [&](const std::string& line) { return line.starts_with(start); });
  }

  TempDir folder;

 private:
  int descriptor_;
  std::vector<std::string> lines_;
};

/// One device, which never says anything.
fs::path silent_vehicle(const TempDir& temp, const std::string& more = {}) {
  return write_file(temp / "vehicle.yaml",
                    "service: {publish: 'ipc://" + (temp / "socket").string() +
                        "'}\ndevices: {pushed: {driver: zeromq, endpoint: 'ipc://input'}}\n"
                        "sensors:\n  depth0: {device: pushed, sensor_type: depth, sigma_m: 0.1,\n"
                        "    T_BS: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]}\n" +
                        more);
}

/// The reports of a filter with one IMU.
struct Reports {
  const FilterHealth& next(std::uint64_t measurements, std::uint64_t poses) {
    health.sensors[0].dropped += measurements;
    health.poses += poses;
    return health;
  }

  Rig rig{{{"imu0", SensorType::imu}}};
  FilterHealth health;
};

}  // namespace

TEST_CASE("the service tells its manager that it is ready, alive and stopping") {
  const Playback playback(usual_scenario(1, 90), 1);
  NotifySocket manager;
  Process service(manager.managing(playback.vehicle_file()));
  REQUIRE(
      eventually([&] { return manager.count("STATUS=navigating") > 0 && manager.count("WATCHDOG=1") > 1; }));
  CHECK(manager.count("READY=1") == 1);
  CHECK(manager.count("STOPPING=1") == 0);
  CHECK(eventually([&] { return fs::exists(manager.folder / "checkpoint"); }));
  service.signal(SIGTERM);
  CHECK(service.wait().status == 0);
  CHECK(manager.count("STOPPING=1") == 1);
}

TEST_CASE("with silent sensors the service is ready and alive, and says what it waits for") {
  NotifySocket manager;
  const Process service(manager.managing(silent_vehicle(manager.folder)));
  REQUIRE(eventually([&] { return manager.count("WATCHDOG=1") > 1; }));
  CHECK(manager.count("READY=1") == 1);
  CHECK(manager.count("STATUS=waiting for sensors; 'depth0' waiting") == 1);
}

TEST_CASE("a fault in the configuration is never ready, and has the status that prevents a restart") {
  check_contains(read_file(source_file("deploy/reckon.service")), "\nRestartPreventExitStatus=2\n");
  for (const auto& [section, cause] : {std::pair("realtime: {priorty: 3}", "priority"),
                                       {"realtime: {cpus: [-1]}", "cpus"},
                                       {"checkpoint: {period_s: 5, max_age_s: 2}", "less than max_age_s"}}) {
    NotifySocket manager;
    const Finished finished = Process(manager.managing(silent_vehicle(manager.folder, section))).wait();
    CHECK(finished.status == 2);
    check_contains(finished.err, "vehicle.yaml:6:");
    check_contains(finished.err, cause);
    CHECK(manager.count("READY") == 0);
  }
}

TEST_CASE("the watchdog is fed once for each report, and not by a filter that is stuck") {
  NotifySocket manager;
  ::setenv("NOTIFY_SOCKET", manager.path().c_str(), 1);
  {
    Reports reports;
    Notifier notifier(reports.rig, [](const std::string&) {});
    const std::jthread thread([&](const std::stop_token& stop) { notifier.run(stop); });
    for (long k = 1; k <= 7; ++k) {
      notifier.on_health(reports.next(100, k <= 3 ? 100 : 0), {});
      CHECK(eventually([&] { return manager.count("WATCHDOG=1") == k; }));
    }
    notifier.on_health(reports.next(100, 0), {});
    CHECK(eventually([&] { return manager.count("STATUS=stuck") == 1; }));
    CHECK(manager.count("WATCHDOG=1") == 7);
    notifier.on_health(reports.next(100, 1), {});
    CHECK(eventually([&] { return manager.count("WATCHDOG=1") == 8; }));
  }
  ::unsetenv("NOTIFY_SOCKET");
}

TEST_CASE("no restart is sought where it would cure nothing") {
  Reports reports;
  Progress progress(reports.rig);
  const auto pass = [&](int seconds, std::uint64_t measurements, std::uint64_t poses) {
    for (int k = 0; k < seconds; ++k) progress.note(reports.next(measurements, poses));
  };
  SUBCASE("the sensors have fallen silent") {
    pass(10, 100, 100);
    pass(100, 0, 0);
  }
  SUBCASE("their data has been useless from the start") {
    pass(1, 100, 1);
    pass(100, 100, 0);
  }
  SUBCASE("only a sensor that is not used goes on") {
    reports.health.sensors[0].condition = SensorCondition::unused;
    pass(10, 100, 100);
    pass(100, 100, 0);
  }
  CHECK(!progress.is_stuck());
}

TEST_CASE("only the urgent threads are raised and pinned, and what is refused is a warning") {
  cpu_set_t allowed;
  REQUIRE(::sched_getaffinity(0, sizeof(allowed), &allowed) == 0);
  std::vector<std::string> cpus;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &allowed)) cpus.push_back(std::to_string(cpu));
  }
  NotifySocket manager;
  std::vector<std::string> command =
      manager.managing(silent_vehicle(manager.folder, "realtime: {priority: 7, cpus: [" + cpus.back() +
                                                          "], other_cpus: " + cpus.front() + "}"));
  command.insert(command.begin(), {"sh", "-c", "echo $$; exec \"$@\"", "sh"});
  const Process service(command);
  REQUIRE(eventually([&] { return manager.count("WATCHDOG=1") > 1; }));

  const fs::path process = "/proc/" + lines_of(service.out()).at(0);
  const bool is_refused = service.err().find("warning: no real-time priority") != std::string::npos;
  const std::map<std::string, int> urgent = {
      {"reckon-filter\n", 7}, {"reckon-publish\n", 6}, {"reckon-device0\n", 6}};
  std::size_t found = 0;
  for (const fs::directory_entry& task : fs::directory_iterator(process / "task")) {
    const std::string name = read_file(task.path() / "comm");
    CAPTURE(name);
    sched_param parameters{};
    REQUIRE(::sched_getparam(std::stoi(task.path().filename()), &parameters) == 0);
    CHECK(parameters.sched_priority == (urgent.contains(name) && !is_refused ? urgent.at(name) : 0));
    check_contains(read_file(task.path() / "status"),
                   "Cpus_allowed_list:\t" + (urgent.contains(name) ? cpus.back() : cpus.front()) + "\n");
    found += urgent.count(name);
  }
  CHECK(found == urgent.size());
  const bool is_locked = read_file(process / "status").find("VmLck:\t       0 kB") == std::string::npos;
  CHECK(is_locked == (service.err().find("warning: memory is not locked") == std::string::npos));
}

TEST_CASE("lines for the journal carry their priority") {
  const TempDir temp;
  const fs::path vehicle = silent_vehicle(temp, "realtime: {priority: 0, lock_memory: false, cpus: 1023}");
  const auto log_with = [&](const std::string& stream) {
    std::vector<std::string> command = reckon_command({"run", vehicle});
    command.insert(command.begin(), {"sh", "-c", "JOURNAL_STREAM=" + stream + " exec \"$@\"", "sh"});
    Process service(command);
    CHECK(eventually([&] { return service.err().find("realtime.cpus is ignored") != std::string::npos; }));
    service.signal(SIGTERM);
    return service.wait().err;
  };
  const std::string log = log_with("$(stat -Lc %d:%i /proc/$$/fd/2)");
  check_contains(log, "<6>publishing on");
  check_contains(log, "\n<4>warning: realtime.cpus");
  CHECK(log_with("1:2").find('<') == std::string::npos);
}

TEST_CASE("a warning that repeats is counted, and hides no other") {
  std::vector<std::string> log;
  WarningLimiter limiter([&](const std::string& line) { log.push_back(line); });
  for (int k = 0; k < 1000; ++k) limiter.warn("'dvl0': error " + std::to_string(k), to_ns(k * 0.01));
  CHECK(log.size() == 10);
  limiter.warn("'dvl1': error 1", to_ns(10));
  limiter.release(to_ns(59));
  CHECK(log.back() == "'dvl1': error 1");
  limiter.release(to_ns(61));
  CHECK(log.back() == "'dvl0': error 999 (and 989 more like it)");

  log.clear();
  for (int k = 0; k < 1000; ++k) limiter.warn("'" + std::to_string(k) + "' is new", to_ns(62));
  CHECK(log.size() < 80);
  limiter.release(kMaxTimeNs);
  check_contains(log.back(), "'999' is new (and");
}

TEST_CASE("systemd finds no fault in the unit, and rates its exposure at 3.0 or less") {
  const TempDir temp;
  const fs::path unit =
      write_file(temp / "reckon.service", replaced(read_file(source_file("deploy/reckon.service")),
                                                   "/usr/bin/reckon", RECKON_BINARY_DIR "/reckon"));
  const Finished verified = Process({"systemd-analyze", "verify", unit}).wait();
  CHECK(verified.status == 0);
  CHECK(verified.out + verified.err == "");
  const Finished rated =
      Process({"systemd-analyze", "security", "--offline=true", "--threshold=30", unit}).wait();
  CHECK_MESSAGE(rated.status == 0, rated.out);
}

}  // namespace reckon::test
