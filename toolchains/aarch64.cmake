# Raspberry Pi 3, 4 and 5 with a 64-bit system, and Jetson.
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_FLAGS_INIT "-march=armv8-a -mtune=cortex-a72")
set(triplet aarch64-linux-gnu)
set(debian_architecture arm64)
set(oldest_cpu cortex-a53)
include(${CMAKE_CURRENT_LIST_DIR}/debian_cross.cmake)
