add_executable(subscriber subscriber.cpp)
add_dependencies(subscriber schemas)
target_include_directories(subscriber SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(subscriber PRIVATE PkgConfig::ZeroMQ)
