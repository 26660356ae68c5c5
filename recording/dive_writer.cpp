#include "recording/dive_writer.hpp"

#include <fmt/format.h>

#include <span>

#include "common/sample_table.hpp"
#include "config/rig_keys.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {

DiveWriter::DiveWriter(std::filesystem::path folder, Rig rig, std::string comment)
    : folder_(std::move(folder)), rig_(std::move(rig)), comment_(std::move(comment)) {
  for (const Sensor& sensor : rig_.sensors) {
    make_output_folder(folder_ / sensor.name);
    tables_.push_back(std::make_unique<OutputFile>(folder_ / sensor.name / "data.csv"));
    tables_.back()->write(fmt::format("#timestamp_ns,{}\n", fmt::join(column_names(sensor.type), ",")));
  }
}

void DiveWriter::write(const Measurement& measurement) {
  const SampleRow row = to_row(measurement.sample);
  const auto values = std::span(row).first(column_names(measurement.type()).size());
  tables_.at(measurement.sensor)->write(fmt::format("{},{}\n", measurement.time_ns, fmt::join(values, ",")));
}

void DiveWriter::commit() {
  for (const auto& table : tables_) table->commit();
  for (const Sensor& sensor : rig_.sensors)
    write_whole_file(folder_ / sensor.name / "sensor.yaml", sensor_yaml(sensor));
  write_whole_file(folder_ / "dive.yaml", fmt::format("version: {}\ncomment: {}\n{}", kDiveFolderVersion,
                                                      comment_, placement_yaml(rig_)));
}

}  // namespace reckon
