reckon_library(estimator USES reckon_common Eigen3::Eigen PRIVATE PkgConfig::GeographicLib
  EXCLUDE "/estimator/(vision|window|mapping|sidescan|views|surface)/")

# reckon_estimator_part(NAME link arguments...): a folder that the filter does not depend on, as reckon_NAME.
function(reckon_estimator_part name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  reckon_archive(${name} ${sources})
  target_link_libraries(reckon_${name} PUBLIC reckon_estimator ${ARGN})
endfunction()

reckon_estimator_part(vision PRIVATE OpenCV)
reckon_estimator_part(window reckon_vision)
reckon_estimator_part(surface reckon_vision PRIVATE OpenCV)
reckon_estimator_part(views reckon_surface)
reckon_estimator_part(mapping reckon_surface)
reckon_estimator_part(sidescan)
