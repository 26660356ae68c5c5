pkg_check_modules(LinkCodecs REQUIRED IMPORTED_TARGET libzstd zlib)
reckon_library(ipc USES reckon_common Threads::Threads PRIVATE PkgConfig::ZeroMQ PkgConfig::LinkCodecs ${FLATBUFFERS_LIBRARY})

# C++ for "schemas/NAME_generated.h", with the binary schema embedded, and the Python package `reckon.msg`.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(GLOB schemas CONFIGURE_DEPENDS schemas/*.fbs)
foreach(schema IN LISTS schemas)
  cmake_path(GET schema STEM name)
  list(APPEND headers ${generated}/schemas/${name}_generated.h ${generated}/schemas/${name}_bfbs_generated.h)
endforeach()
add_custom_command(
  OUTPUT ${headers}
  COMMAND ${FLATC} --cpp --scoped-enums --binary --schema --bfbs-gen-embed -o ${generated}/schemas ${schemas}
  COMMAND ${FLATC} --python -o ${PROJECT_BINARY_DIR}/python ${schemas}
  DEPENDS ${schemas})
add_custom_target(schemas DEPENDS ${headers})
add_dependencies(reckon_ipc schemas)
add_dependencies(generated_sources schemas)
target_include_directories(reckon_ipc SYSTEM PUBLIC ${generated})
