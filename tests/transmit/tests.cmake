reckon_tests(transmit_tests "test_basics;reckon_app" ${CMAKE_CURRENT_LIST_DIR}/*_test.cpp)
add_dependencies(transmit_tests reckon)
