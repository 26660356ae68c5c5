# The codec alone, which needs only the estimator's headers.
target_sources(map_fuzz PRIVATE ${PROJECT_SOURCE_DIR}/recording/map_codec.cpp)
target_include_directories(map_fuzz PRIVATE ${PROJECT_BINARY_DIR}/include/estimator)
target_link_libraries(map_fuzz PRIVATE reckon_mcap Eigen3::Eigen)
