#include "recording/dive_writer.hpp"

#include <fmt/format.h>

#include <span>

#include "common/bytes.hpp"
#include "common/sample_table.hpp"
#include "config/rig_keys.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {

DiveWriter::DiveWriter(std::filesystem::path folder, Rig rig, std::string comment)
    : folder_(std::move(folder)), rig_(std::move(rig)), comment_(std::move(comment)) {
  for (const Sensor& sensor : rig_.sensors) {
    make_output_folder(folder_ / sensor.name);
    tables_.push_back(std::make_unique<OutputFile>(folder_ / sensor.name / "data.csv"));
    if (sensor.type == SensorType::camera) {
      make_output_folder(folder_ / sensor.name / "data");
      tables_.back()->write("#timestamp_ns,filename\n");
    } else {
      tables_.back()->write(fmt::format("#timestamp_ns,{}\n", fmt::join(column_names(sensor.type), ",")));
    }
  }
}

void DiveWriter::write(const Measurement& measurement) {
  if (measurement.type() == SensorType::camera) return;
  const SampleRow row = to_row(measurement.sample);
  const auto values = std::span(row).first(column_names(measurement.type()).size());
  tables_.at(measurement.sensor)->write(fmt::format("{},{}\n", measurement.time_ns, fmt::join(values, ",")));
}

void DiveWriter::write(const Arrival& arrival) {
  const Measurement& measurement = arrival.measurement;
  write(measurement);
  if (!arrival.image) return;
  const std::filesystem::path images = folder_ / rig_.sensors.at(measurement.sensor).name / "data";
  std::string name = fmt::format("{}.{}", measurement.time_ns, arrival.image->extension);
  for (int repeat = 1; std::filesystem::exists(images / name); ++repeat) {
    name = fmt::format("{}_{}.{}", measurement.time_ns, repeat, arrival.image->extension);
  }
  write_whole_file(images / name, text_of(arrival.image->bytes));
  tables_.at(measurement.sensor)->write(fmt::format("{},{}\n", measurement.time_ns, name));
}

void DiveWriter::commit(std::string_view more_yaml) {
  for (const auto& table : tables_) table->commit();
  for (const Sensor& sensor : rig_.sensors)
    write_whole_file(folder_ / sensor.name / "sensor.yaml", sensor_yaml(sensor));
  write_whole_file(folder_ / "dive.yaml", fmt::format("version: {}\ncomment: {}\n{}{}", kDiveFolderVersion,
                                                      comment_, placement_yaml(rig_), more_yaml));
}

}  // namespace reckon
