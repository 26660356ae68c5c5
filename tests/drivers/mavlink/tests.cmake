# It replaces malloc, as the sanitizers do.
if(NOT RECKON_SANITIZE)
  target_sources(mavlink_tests PRIVATE ${CMAKE_CURRENT_LIST_DIR}/allocation.cpp realtime/call_counter.cpp)
endif()
