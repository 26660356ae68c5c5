reckon_library(app
  USES reckon_drivers reckon_ipc reckon_recording reckon_simulator reckon_window reckon_views reckon_mapping reckon_sidescan
    nlohmann_json::nlohmann_json
  PRIVATE PkgConfig::Systemd)

add_executable(reckon main.cpp)
target_link_libraries(reckon PRIVATE reckon_app reckon_station CLI11::CLI11)
target_compile_definitions(reckon PRIVATE RECKON_VERSION="${PROJECT_VERSION}")
