find_package(doctest REQUIRED)
include(doctest)

# The tests' time is spent in the product, and this compiles them much sooner.
# At this level GCC falsely finds a checked std::optional uninitialised.
add_compile_options("$<$<CONFIG:Release>:-O1;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>>")

# What needs no estimator, and so builds quickly.
set(basic_support support/main.cpp support/files.cpp support/process.cpp)
add_library(test_basics STATIC ${basic_support})
target_include_directories(test_basics PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_basics PUBLIC reckon_drivers doctest::doctest)
target_compile_definitions(test_basics PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  RECKON_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  RECKON_BINARY_DIR="${PROJECT_BINARY_DIR}")
set_source_files_properties(support/main.cpp realtime/call_counter.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(test_support STATIC support/dives.cpp support/playback.cpp support/sighted_dives.cpp)
target_link_libraries(test_support PUBLIC test_basics reckon_app)

# reckon_tests(NAME SUPPORT pattern...): one program, with a CTest test for each of its cases.
function(reckon_tests name support)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${support})
  doctest_discover_tests(${name} TEST_PREFIX "${name}: " PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")
endfunction()

reckon_tests(estimator_tests test_support estimator/*.cpp simulator/*.cpp)
find_package(Ceres REQUIRED)
reckon_tests(window_tests "test_support;Ceres::ceres" window/*.cpp)
reckon_tests(input_tests test_support common/*.cpp config/*.cpp recording/*.cpp)
reckon_tests(vision_tests test_basics vision/*.cpp)
target_link_libraries(vision_tests PRIVATE reckon_vision OpenCV)
reckon_tests(surface_tests test_basics surface/*.cpp)
target_link_libraries(surface_tests PRIVATE reckon_surface reckon_simulator reckon_recording OpenCV)
reckon_tests(map_tests test_support maps/*.cpp)
reckon_tests(thread_tests test_support ipc/*.cpp service/*.cpp)
reckon_tests(program_tests test_support app/*.cpp seabed/*.cpp)
reckon_tests(sidescan_tests test_support sidescan/*.cpp)
add_dependencies(sidescan_tests reckon)
reckon_tests(accuracy_tests test_support accuracy/*.cpp)
add_dependencies(accuracy_tests reckon)
add_dependencies(map_tests reckon)
add_dependencies(program_tests reckon subscriber)

# NAME_tests from each folder drivers/NAME. Its tests.cmake may add what else that needs.
file(GLOB driver_folders CONFIGURE_DEPENDS LIST_DIRECTORIES true drivers/*)
foreach(folder IN LISTS driver_folders)
  cmake_path(GET folder FILENAME name)
  reckon_tests(${name}_tests test_basics ${folder}/*_test.cpp)
  include(${folder}/tests.cmake OPTIONAL)
endforeach()

# Folders that say for themselves what they need.
file(GLOB test_lists CONFIGURE_DEPENDS */tests.cmake)
foreach(list IN LISTS test_lists)
  include(${list})
endforeach()

add_subdirectory(fuzz)

add_library(hil_preload MODULE hil/preload.cpp)
set_target_properties(hil_preload PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
reckon_tests(hil_tests test_support hil/loop.cpp hil/*_test.cpp)
add_dependencies(hil_tests reckon hil_preload)

add_executable(flow_baseline EXCLUDE_FROM_ALL bench/flow_baseline.cpp)
target_link_libraries(flow_baseline PRIVATE reckon_images OpenCV)
add_executable(surface_bench EXCLUDE_FROM_ALL bench/surface_bench.cpp surface/surface_sources.cpp)
target_link_libraries(surface_bench PRIVATE test_basics reckon_surface reckon_simulator reckon_recording OpenCV)

# It replaces malloc, as the sanitizers do.
if(NOT RECKON_SANITIZE)
  reckon_tests(realtime_tests test_support realtime/*.cpp)
endif()
