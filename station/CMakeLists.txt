reckon_library(station USES reckon_ipc nlohmann_json::nlohmann_json
  PRIVATE reckon_drivers reckon_recording PkgConfig::Http)

# The page and its libraries go into the program. They are the same for every processor, so a cross build
# takes this computer's.
find_path(THREE_DIR build/three.module.js PATHS /usr/share/javascript/three NO_CMAKE_FIND_ROOT_PATH REQUIRED)
find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share/javascript/dygraphs NO_CMAKE_FIND_ROOT_PATH REQUIRED)

set(assets ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)

# embed(FOLDER PREFIX name...): serves each FOLDER/name as PREFIX/name.
function(embed folder prefix)
  foreach(name IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER "reckon_asset${prefix}/${name}" symbol)
    string(APPEND definitions "RECKON_EMBED(${symbol}, \"${folder}/${name}\")\n")
    string(APPEND entries "      {\"${prefix}/${name}\", ${symbol}},\n")
    set_property(SOURCE ${assets} APPEND PROPERTY OBJECT_DEPENDS ${folder}/${name})
  endforeach()
  return(PROPAGATE definitions entries)
endfunction()

file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/page page/*.html page/*.css page/*.js page/*.svg)
embed(${CMAKE_CURRENT_SOURCE_DIR}/page "" ${page_files})
embed(${THREE_DIR} /three build/three.module.js examples/jsm/controls/OrbitControls.js)
embed(${DYGRAPHS_DIR} /dygraphs dygraph.min.js dygraph.min.css)
configure_file(assets.cpp.in ${assets} @ONLY)
target_sources(reckon_station PRIVATE ${assets})
set_source_files_properties(${assets} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
