add_executable(subscriber subscriber.cpp)
add_dependencies(subscriber schemas)
target_include_directories(subscriber SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(subscriber PRIVATE PkgConfig::ZeroMQ)

# Only so that it is linted. tests/packaging builds it as a user would.
add_library(embedding OBJECT EXCLUDE_FROM_ALL embedding/dead_reckoning.cpp)
target_link_libraries(embedding PRIVATE reckon_estimator)
