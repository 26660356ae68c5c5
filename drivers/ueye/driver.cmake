find_package(ZLIB REQUIRED)
target_link_libraries(reckon_drivers PRIVATE ZLIB::ZLIB ${CMAKE_DL_LIBS})

# Stands in for the vendor's library under `reckon emulate`. It is loaded, never linked.
add_library(ueye_emulated MODULE
  ${CMAKE_CURRENT_LIST_DIR}/emulated_stream.cpp
  ${CMAKE_CURRENT_LIST_DIR}/standalone/emulated_camera.cpp
  ${CMAKE_CURRENT_LIST_DIR}/standalone/exports.cpp)
target_include_directories(ueye_emulated PRIVATE
  ${PROJECT_BINARY_DIR}/include/common ${PROJECT_BINARY_DIR}/include/drivers)
target_link_libraries(ueye_emulated PRIVATE ZLIB::ZLIB)
set_target_properties(ueye_emulated PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  CXX_VISIBILITY_PRESET hidden)
add_dependencies(reckon_drivers ueye_emulated)
