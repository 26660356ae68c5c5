# Debian's per-module packages have neither a CMake nor a pkg-config file.
find_path(OPENCV_INCLUDE_DIR opencv2/core.hpp PATH_SUFFIXES opencv4 REQUIRED)
add_library(OpenCV INTERFACE IMPORTED)
target_include_directories(OpenCV INTERFACE ${OPENCV_INCLUDE_DIR})
foreach(module IN ITEMS core imgproc video calib3d features2d)
  find_library(OPENCV_${module}_LIBRARY opencv_${module} REQUIRED)
  target_link_libraries(OpenCV INTERFACE ${OPENCV_${module}_LIBRARY})
endforeach()
