# Raspberry Pi 2 and later with a 32-bit system.
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_CXX_FLAGS_INIT "-march=armv7-a+neon-vfpv4")
set(triplet arm-linux-gnueabihf)
set(debian_architecture armhf)
set(oldest_cpu cortex-a7)
include(${CMAKE_CURRENT_LIST_DIR}/debian_cross.cmake)
