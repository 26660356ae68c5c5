# A project of its own, which uses an installed Reckon.
cmake_minimum_required(VERSION 3.25)
project(dead_reckoning LANGUAGES CXX)

find_package(reckon 0.1 REQUIRED)

add_executable(dead_reckoning dead_reckoning.cpp)
target_link_libraries(dead_reckoning PRIVATE reckon::estimator)
