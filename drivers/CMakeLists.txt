# A folder with a driver.cpp is a driver. It defines `const Driver& FOLDER_driver()`, and is listed from here.
# A folder's `standalone` holds what is no part of the library, and its driver.cmake may build that.
reckon_library(drivers USES reckon_common reckon_ipc
  PRIVATE PkgConfig::SerialPort reckon_images reckon_mcap EXCLUDE "/standalone/")

file(GLOB driver_sources CONFIGURE_DEPENDS */driver.cpp)
foreach(source IN LISTS driver_sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  string(APPEND declarations "const Driver& ${name}_driver();\n")
  string(APPEND entries "&${name}_driver(), ")
  include(${folder}/driver.cmake OPTIONAL)
endforeach()
configure_file(registry.cpp.in registry.cpp @ONLY)
target_sources(reckon_drivers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/registry.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/registry.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
