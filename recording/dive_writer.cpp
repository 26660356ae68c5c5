#include "recording/dive_writer.hpp"

#include <fmt/format.h>

#include <span>

#include "common/bytes.hpp"
#include "common/sample_table.hpp"
#include "config/rig_keys.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {

std::string table_heading(SensorType type, bool with_optional_columns) {
  std::string heading = fmt::format("#timestamp_ns,{}", fmt::join(column_names(type), ","));
  if (with_optional_columns) heading += fmt::format(",{}", fmt::join(optional_column_names(type), ","));
  return heading + '\n';
}

DiveWriter::DiveWriter(std::filesystem::path folder, Rig rig, std::string comment)
    : folder_(std::move(folder)), rig_(std::move(rig)), comment_(std::move(comment)) {
  for (const Sensor& sensor : rig_.sensors) {
    make_output_folder(folder_ / sensor.name);
    tables_.push_back({std::make_unique<OutputFile>(folder_ / sensor.name / "data.csv")});
    if (sensor.type == SensorType::camera) {
      make_output_folder(folder_ / sensor.name / "data");
      tables_.back().data->write("#timestamp_ns,filename\n");
    } else if (sensor.type == SensorType::sidescan) {
      tables_.back().echoes = std::make_unique<EchoWriter>(folder_ / sensor.name);
      tables_.back().data->write(EchoWriter::heading());
    }
  }
}

void DiveWriter::write(const Measurement& measurement) {
  Tables& tables = tables_.at(measurement.sensor);
  const SensorType type = measurement.type();
  if (type == SensorType::camera || tables.echoes) return;
  const std::size_t needed = column_count(measurement.sample);
  if (tables.columns == 0) {
    tables.columns = needed;
    tables.data->write(table_heading(type, needed > column_names(type).size()));
  }
  const SampleRow row = to_row(measurement.sample);
  const auto values = std::span(row).first(std::max(tables.columns, needed));
  tables.data->write(fmt::format("{},{}\n", measurement.time_ns, fmt::join(values, ",")));
}

void DiveWriter::write(const Arrival& arrival) {
  const Measurement& measurement = arrival.measurement;
  write(measurement);
  Tables& tables = tables_.at(measurement.sensor);
  if (arrival.ping && tables.echoes)
    tables.data->write(tables.echoes->write(measurement.time_ns, *arrival.ping));
  if (!arrival.image && !arrival.tracks) return;
  tables.data->write(fmt::format("{},{}\n", measurement.time_ns, arrival.image ? write_image(arrival) : ""));
  tables.needs_data |= arrival.image || arrival.tracks->empty();
  if (!arrival.tracks) return;
  if (!tables.tracks) {
    tables.tracks =
        std::make_unique<OutputFile>(folder_ / rig_.sensors[measurement.sensor].name / "tracks.csv");
    tables.tracks->write("#timestamp_ns,track_id,u_px,v_px\n");
  }
  for (const TrackedPixel& point : *arrival.tracks)
    tables.tracks->write(fmt::format("{},{},{},{}\n", measurement.time_ns, point.id, point.u_px, point.v_px));
}

std::string DiveWriter::write_image(const Arrival& arrival) const {
  const Measurement& measurement = arrival.measurement;
  const std::filesystem::path images = folder_ / rig_.sensors.at(measurement.sensor).name / "data";
  std::string name = fmt::format("{}.{}", measurement.time_ns, arrival.image->extension);
  for (int repeat = 1; std::filesystem::exists(images / name); ++repeat) {
    name = fmt::format("{}_{}.{}", measurement.time_ns, repeat, arrival.image->extension);
  }
  write_whole_file(images / name, text_of(arrival.image->bytes));
  return name;
}

void DiveWriter::commit(std::string_view more_yaml) {
  for (std::size_t id = 0; id < tables_.size(); ++id) {
    const Tables& tables = tables_[id];
    const std::filesystem::path folder = folder_ / rig_.sensors[id].name;
    const SensorType type = rig_.sensors[id].type;
    if (tables.columns == 0 && !column_names(type).empty()) tables.data->write(table_heading(type, false));
    if (tables.echoes) tables.echoes->commit();
    tables.data->commit();
    if (tables.tracks) {
      tables.tracks->commit();
      if (!tables.needs_data) std::filesystem::remove(folder / "data.csv");
      std::error_code holds_images;
      std::filesystem::remove(folder / "data", holds_images);
    } else {
      // That of an earlier dive would be read in place of the images.
      std::filesystem::remove(folder / "tracks.csv");
    }
    write_whole_file(folder / "sensor.yaml", sensor_yaml(rig_.sensors[id]));
  }
  write_whole_file(folder_ / "dive.yaml", fmt::format("version: {}\ncomment: {}\n{}{}", kDiveFolderVersion,
                                                      comment_, placement_yaml(rig_), more_yaml));
}

}  // namespace reckon
