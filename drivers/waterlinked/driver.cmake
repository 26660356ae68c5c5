find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)
target_include_directories(reckon_drivers SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})
target_link_libraries(reckon_drivers PRIVATE nlohmann_json::nlohmann_json)
