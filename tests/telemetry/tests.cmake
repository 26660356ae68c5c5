add_library(test_tether STATIC
  ${CMAKE_CURRENT_LIST_DIR}/modem.cpp ${CMAKE_CURRENT_LIST_DIR}/relay.cpp ${CMAKE_CURRENT_LIST_DIR}/watcher.cpp)
target_link_libraries(test_tether PUBLIC test_basics)

reckon_tests(tether_tests test_tether ${CMAKE_CURRENT_LIST_DIR}/link/*_test.cpp)
reckon_tests(telemetry_tests "test_tether;test_support" ${CMAKE_CURRENT_LIST_DIR}/vehicle/*_test.cpp)
add_dependencies(telemetry_tests reckon)
