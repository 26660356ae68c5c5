find_package(doctest REQUIRED)
include(doctest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC reckon_app doctest::doctest)
target_compile_definitions(test_support PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  RECKON_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  RECKON_BINARY_DIR="${PROJECT_BINARY_DIR}")
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# reckon_tests(NAME pattern...): one program, with a CTest test for each of its cases.
function(reckon_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support)
  doctest_discover_tests(${name} TEST_PREFIX "${name}: " PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")
endfunction()

reckon_tests(estimator_tests estimator/*.cpp simulator/*.cpp)
reckon_tests(input_tests common/*.cpp config/*.cpp recording/*.cpp)
reckon_tests(thread_tests ipc/*.cpp service/*.cpp)
reckon_tests(program_tests app/*.cpp accuracy/*.cpp)
add_dependencies(program_tests reckon subscriber)

# It replaces malloc, as the sanitizers do.
if(NOT RECKON_SANITIZE)
  reckon_tests(realtime_tests realtime/*.cpp)
endif()
