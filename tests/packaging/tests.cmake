if(CMAKE_CROSSCOMPILING)
  # The tests start the programs of this build through it.
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "\",\"" emulator)
  target_compile_definitions(test_basics PRIVATE "RECKON_EMULATOR=\"${emulator}\"")
elseif(NOT RECKON_SANITIZE)
  add_test(NAME "packaging_tests: another project embeds the installed estimator"
    COMMAND ${CMAKE_CURRENT_LIST_DIR}/embedding.sh ${PROJECT_BINARY_DIR})
endif()

# The filter's mathematics, the rings and the devices' codecs: what another processor is likeliest to upset.
if(RECKON_QUICK_TESTS)
  reckon_tests(quick_tests "test_basics;reckon_estimator"
    estimator/filter_test.cpp estimator/geometry_test.cpp estimator/jacobian_test.cpp ipc/ring_test.cpp
    drivers/bar30/chip_test.cpp drivers/imagenex/echo_test.cpp drivers/link/clock_map_test.cpp
    drivers/microstrain/protocol_test.cpp drivers/nmea/nmea_test.cpp drivers/teledyne/format_test.cpp
    drivers/trigger/protocol_test.cpp)
  # For the simulator's random numbers, which are all in headers.
  target_include_directories(quick_tests PRIVATE ${PROJECT_BINARY_DIR}/include/simulator)
endif()
