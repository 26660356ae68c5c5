#pragma once

#include <filesystem>

#include "common/input_error.hpp"
#include "estimator/mapping/mapper.hpp"
#include "estimator/rig.hpp"

namespace reckon {

[[nodiscard]] bool has_landmark_sensor(const Rig& rig);

/// The map that one dive starts from, and the one that it leaves. Either path may be empty.
///
/// A mapper that has not found the vehicle in the loaded map, or that has begun again, holds only a new
/// piece. That goes to a file beside the one that it would otherwise wipe out.
class MapStore {
 public:
  /// Reads the one and checks that the other may be written, so that a fault is an InputError before the dive
  /// begins. A rig that has fixes and no origin is given the map's.
  MapStore(std::filesystem::path load, std::filesystem::path save, Rig& rig, WarningHandler warn,
           const Settings& settings = {});

  [[nodiscard]] bool loads() const { return !load_.empty(); }
  [[nodiscard]] bool saves() const { return !save_.empty(); }
  [[nodiscard]] const std::filesystem::path& save_path() const { return save_; }

  /// Once. Throws an InputError if the mapper refuses the map.
  void load_into(Mapper& mapper);
  /// `origin` is the dive's, by now. False if there is no landmark to save; it throws if saving fails.
  bool save(SavedMap map, const std::optional<Geodetic>& origin);

 private:
  struct Target {
    std::filesystem::path file;
    /// Those that this dive read from it or last wrote to it.
    std::vector<MapKey> landmarks;
  };

  void read(Rig& rig);
  Target& target_for(const SavedMap& map);

  std::filesystem::path load_;
  std::filesystem::path save_;
  WarningHandler warn_;
  SavedMap loaded_;
  std::vector<MapKey> loaded_landmarks_;
  /// Of the loaded map, once it has been moved to the dive's.
  std::optional<Geodetic> origin_;
  std::vector<Target> targets_;
};

}  // namespace reckon
