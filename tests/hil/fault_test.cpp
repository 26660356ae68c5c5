#include <doctest/doctest.h>
#include <fmt/format.h>

#include <csignal>
#include <deque>
#include <future>

#include "common/host_clock.hpp"
#include "hil/loop.hpp"
#include "ipc/sockets.hpp"
#include "schemas/health_generated.h"

namespace reckon::test {
namespace {

constexpr double kFirstFaultS = 6;
constexpr double kFaultS = 4;
constexpr double kRecoveryS = 5;
constexpr std::array<std::string_view, 3> kFaultKinds = {"unplug", "silence", "garble"};

struct PlannedFault {
  std::size_t device;
  std::string option;
  double from_s;
};

struct Report {
  double time_s;
  std::vector<std::uint8_t> message;

  [[nodiscard]] const msg::DeviceHealth& device(std::size_t index) const {
    return *msg::GetHealth(message.data())->devices()->Get(index);
  }
  [[nodiscard]] bool is_well(std::size_t index) const {
    return device(index).state() == msg::DeviceState::streaming && device(index).problem()->size() == 0;
  }
};

/// Each device of one vehicle suffers each fault in turn.
struct Ordeal {
  Ordeal(const std::string& vehicle, int device_count)
      : duration_s(kFirstFaultS + 3 * device_count * (kFaultS + kRecoveryS) + 1), loop(vehicle, duration_s) {
    const std::vector<std::string> names = loop.device_names();
    REQUIRE(names.size() == device_count);
    std::vector<std::string> options;
    for (const std::string_view kind : kFaultKinds) {
      for (std::size_t device = 0; device < names.size(); ++device) {
        const double from_s = kFirstFaultS + static_cast<double>(faults.size()) * (kFaultS + kRecoveryS);
        faults.push_back({device, fmt::format("{}:{}:{}:{}", names[device], kind, from_s, kFaultS), from_s});
        options.insert(options.end(), {"--fault", faults.back().option});
      }
    }
    loop.emulate(options);
    service = std::make_unique<Process>(loop.command("run", {"--set", "record.frames=off"}));
    listening = std::async(std::launch::async, [this] { return listen(); });
  }

  [[nodiscard]] std::vector<Report> listen() const {
    Subscriber health(loop.endpoint(), "health");
    std::vector<Report> reports;
    const auto time_s = [this] { return to_seconds(host_now_ns() - loop.begun_ns); };
    while (time_s() < duration_s) {
      if (auto message = health.receive(std::chrono::milliseconds(200)))
        reports.push_back({time_s(), *std::move(message)});
    }
    return reports;
  }

  void check(const std::vector<Report>& reports) const {
    for (const PlannedFault& fault : faults) {
      const double ended_s = fault.from_s + kFaultS;
      bool reported = false;
      double back_s = 1e9;
      for (std::size_t k = 1; k < reports.size(); ++k) {
        const Report& report = reports[k];
        if (report.time_s < fault.from_s || report.time_s > ended_s + kRecoveryS) continue;
        const bool is_well = report.is_well(fault.device);
        reported = reported || (!is_well && report.time_s < ended_s + 1);
        const bool flows =
            report.device(fault.device).good_frames() > reports[k - 1].device(fault.device).good_frames();
        if (is_well && flows && report.time_s > ended_s) back_s = std::min(back_s, report.time_s - ended_s);
      }
      MESSAGE(loop.vehicle.stem().string(), " ", fault.option, ": well again after ", back_s, " s");
      CHECK_MESSAGE(reported, fault.option);
      CHECK_MESSAGE(back_s <= kRecoveryS, fault.option);
    }
    service->signal(SIGTERM);
    const Finished finished = service->wait();
    CHECK(finished.status == 0);
    for (const std::string& name : loop.device_names())
      check_contains(finished.err, "'" + name + "' is back");
  }

  double duration_s;
  Loop loop;
  std::vector<PlannedFault> faults;
  std::unique_ptr<Process> service;
  std::future<std::vector<Report>> listening;
};

}  // namespace

TEST_CASE("each device that is unplugged or silenced or garbled is reported and back within 5 s") {
  // Side by side, since all that they do is wait.
  std::deque<Ordeal> ordeals;
  ordeals.emplace_back("sonar_stereo_rig", 6);
  ordeals.emplace_back("bluerov2", 4);
  ordeals.emplace_back("survey_auv", 4);
  ordeals.emplace_back(source_file("tests/hil/pushed_attitude"), 1);
  for (Ordeal& ordeal : ordeals) ordeal.check(ordeal.listening.get());
}

}  // namespace reckon::test
