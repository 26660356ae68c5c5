#include <fmt/format.h>

#include <thread>

#include "app/commands/commands.hpp"
#include "app/console.hpp"
#include "common/number_text.hpp"
#include "common/yaml_value.hpp"
#include "recording/dive_writer.hpp"
#include "recording/tum.hpp"
#include "simulator/image_batch.hpp"
#include "simulator/simulation.hpp"

namespace reckon {
namespace {

constexpr std::string_view kSimulatedComment = "Simulated by reckon with seed ";
constexpr TimeNs kReferenceIntervalNs = 100'000'000;
constexpr std::size_t kFramesPerCore = 16;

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

/// An earlier simulation's frames would mix with the new ones. Other files stay.
void remove_old_frames(const std::filesystem::path& folder, const Rig& rig) {
  namespace fs = std::filesystem;
  for (const Sensor& sensor : rig.sensors) {
    const fs::path own = folder / sensor.name;
    if (sensor.type != SensorType::camera || !fs::is_directory(own)) continue;
    fs::remove(own / "tracks.csv");
    if (!fs::is_directory(own / "data")) continue;
    for (const fs::path& file : fs::directory_iterator(own / "data")) {
      const bool is_image = file.extension() == ".png" || file.extension() == ".jpg";
      if (is_image && parse_integer(file.stem().string())) fs::remove(file);
    }
  }
}

void check_path_is_clear(const Simulation& simulation, const std::string& scenario_file) {
  for (TimeNs time_ns = kSimulationStartNs; time_ns <= simulation.end_ns(); time_ns += kReferenceIntervalNs) {
    const Vec3 position = simulation.truth(time_ns).T_world_frame.translation;
    if (simulation.scene().is_solid(position)) {
      throw InputError(
          scenario_file, 0,
          fmt::format("the path runs into the scene after {:.1f} s, at [{:.1f}, {:.1f}, {:.1f}]",
                      to_seconds(time_ns - kSimulationStartNs), position.x(), position.y(), position.z()));
    }
  }
}

/// Frames wait until there are enough to keep every core busy. Each sensor has its own table, so the order
/// between sensors does not matter.
void write_measurements(const Simulation& simulation, ImageBatch& images, std::size_t batch_size,
                        DiveWriter& dive) {
  ProgressBar bar("simulating");
  std::vector<Arrival> frames;
  const auto write_frames = [&] {
    images.render(frames);
    for (const Arrival& frame : frames) dive.write(frame);
    frames.clear();
  };
  const auto measurements = simulation.measurements_without_images();
  while (const auto arrival = measurements->next()) {
    if (ImageBatch::lacks_image(*arrival)) {
      frames.push_back(*arrival);
    } else {
      dive.write(*arrival);
    }
    if (frames.size() == batch_size) write_frames();
    bar.show(measurements->progress());
  }
  write_frames();
}

/// For scoring only, like the reference.
void write_objects(const std::vector<SeabedObject>& objects, const std::filesystem::path& file) {
  if (objects.empty()) {
    std::filesystem::remove(file);
    return;
  }
  std::string text = "id,north_m,east_m,down_m,size_m,height_m\n";
  for (std::size_t id = 0; id < objects.size(); ++id) {
    const SeabedObject& object = objects[id];
    text += fmt::format("{},{:.4f},{:.4f},{:.4f},{:.3f},{:.3f}\n", id, object.position_m.x(),
                        object.position_m.y(), object.position_m.z(), object.size_m, object.height_m);
  }
  write_whole_file(file, text);
}

}  // namespace

void simulate_command(const SimulateArguments& arguments) {
  Scenario scenario = load_scenario(arguments.scenario);
  scenario.seed = arguments.seed.value_or(scenario.seed);
  const Simulation simulation(scenario);
  const std::filesystem::path out = arguments.out;
  check_overwrite(out, simulation.rig());
  if (scenario.scene) check_path_is_clear(simulation, arguments.scenario);
  const unsigned cores = std::max(std::thread::hardware_concurrency(), 1U);
  ImageBatch images(simulation.world(), cores);
  remove_old_frames(out, simulation.rig());

  DiveWriter dive(out, simulation.rig(), fmt::format("{}{}", kSimulatedComment, scenario.seed));
  write_measurements(simulation, images, kFramesPerCore * cores, dive);
  TumWriter reference(out / "reference.tum");
  for (TimeNs time_ns = kSimulationStartNs; time_ns <= simulation.end_ns(); time_ns += kReferenceIntervalNs) {
    reference.write({time_ns, simulation.truth(time_ns).T_world_frame});
  }
  dive.commit();
  reference.commit();
  write_objects(simulation.objects(), out / "reference_objects.csv");
  fmt::print("{:.0f} s of dive in {}\n", to_seconds(simulation.end_ns() - kSimulationStartNs), out.string());
}

}  // namespace reckon
