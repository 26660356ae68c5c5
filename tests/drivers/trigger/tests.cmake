find_path(SIMAVR_INCLUDE_DIR sim_avr.h PATH_SUFFIXES simavr)
find_library(SIMAVR_LIBRARY simavr)
if(AVR_CXX AND AVR_OBJCOPY AND SIMAVR_INCLUDE_DIR AND SIMAVR_LIBRARY)
  target_sources(trigger_tests PRIVATE
    ${CMAKE_CURRENT_LIST_DIR}/simavr/firmware_test.cpp ${CMAKE_CURRENT_LIST_DIR}/simavr/simulated_board.cpp)
  target_include_directories(trigger_tests SYSTEM PRIVATE ${SIMAVR_INCLUDE_DIR})
  target_link_libraries(trigger_tests PRIVATE ${SIMAVR_LIBRARY})
  add_dependencies(trigger_tests firmware)
elseif(NOT CMAKE_CROSSCOMPILING)
  add_test(NAME "trigger_tests: the firmware runs in simavr"
    COMMAND sh -c "echo 'Install gcc-avr, avr-libc and libsimavr-dev, and configure again.'; exit 1")
endif()
