reckon_tests(station_tests "test_basics;reckon_station" ${CMAKE_CURRENT_LIST_DIR}/*_test.cpp)
add_dependencies(station_tests reckon)

# These run the program from Node.js, after `npm ci` in this folder. A cross build has no program that it can run.
if(NOT CMAKE_CROSSCOMPILING)
  foreach(name IN ITEMS http page)
    add_test(NAME "station_tests: ${name}" COMMAND node ${CMAKE_CURRENT_LIST_DIR}/${name}.test.js)
    set_tests_properties("station_tests: ${name}" PROPERTIES ENVIRONMENT RECKON=$<TARGET_FILE:reckon>)
  endforeach()
endif()
