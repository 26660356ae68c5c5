reckon_tests(supervision_tests test_support ${CMAKE_CURRENT_LIST_DIR}/*_test.cpp)
add_dependencies(supervision_tests reckon)
