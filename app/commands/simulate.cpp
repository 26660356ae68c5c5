#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "common/yaml_value.hpp"
#include "recording/dive_writer.hpp"
#include "recording/tum.hpp"
#include "simulator/simulation.hpp"

namespace reckon {
namespace {

constexpr std::string_view kSimulatedComment = "Simulated by reckon with seed ";
constexpr TimeNs kReferenceIntervalNs = 100'000'000;

/// Only an earlier simulation of the same sensors may be written over: a recording cannot be made again.
void check_overwrite(const std::filesystem::path& folder, const Rig& rig) {
  namespace fs = std::filesystem;
  if (!fs::is_directory(folder) || fs::is_empty(folder)) return;
  const auto comment =
      fs::exists(folder / "dive.yaml") ? YamlValue::load(folder / "dive.yaml").find("comment") : std::nullopt;
  if (!comment || !comment->text().starts_with(kSimulatedComment)) {
    throw InputError(folder.string(), 0,
                     "this folder is not empty, and not a simulated dive; choose another");
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (fs::exists(entry.path() / "sensor.yaml") && !rig.find(entry.path().filename().string())) {
      throw InputError(entry.path().string(), 0,
                       "the scenario has no such sensor; remove it, or choose another folder");
    }
  }
}

}  // namespace

void simulate_command(const SimulateArguments& arguments) {
  Scenario scenario = load_scenario(arguments.scenario);
  scenario.seed = arguments.seed.value_or(scenario.seed);
  const Simulation simulation(scenario);
  const std::filesystem::path out = arguments.out;
  check_overwrite(out, simulation.rig());

  DiveWriter dive(out, simulation.rig(), fmt::format("{}{}", kSimulatedComment, scenario.seed));
  {
    ProgressBar bar("simulating");
    const auto measurements = simulation.measurements();
    while (const auto arrival = measurements->next()) {
      dive.write(arrival->measurement);
      bar.show(measurements->progress());
    }
  }
  TumWriter reference(out / "reference.tum");
  for (TimeNs time_ns = kSimulationStartNs; time_ns <= simulation.end_ns(); time_ns += kReferenceIntervalNs) {
    reference.write({time_ns, simulation.truth(time_ns).T_world_frame});
  }
  dive.commit();
  reference.commit();
  fmt::print("{:.0f} s of dive in {}\n", to_seconds(simulation.end_ns() - kSimulationStartNs), out.string());
}

}  // namespace reckon
