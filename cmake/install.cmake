# The components: `program`; `library`, which needs no OpenCV; and `vision`, the rest of the estimator.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data ${CMAKE_INSTALL_DATADIR}/reckon)
install(TARGETS reckon COMPONENT program)
install(TARGETS ueye_emulated DESTINATION lib/reckon COMPONENT program)
# Laid out as in the source, so that the manual's links and the scenarios' paths hold.
install(DIRECTORY config/vehicles config/scenarios DESTINATION ${data}/config COMPONENT program)
install(DIRECTORY ipc/schemas DESTINATION ${data}/ipc COMPONENT program)
install(DIRECTORY docs examples ${PROJECT_BINARY_DIR}/python DESTINATION ${data} USE_SOURCE_PERMISSIONS
  COMPONENT program PATTERN __pycache__ EXCLUDE)
install(FILES README.md DESTINATION ${data} COMPONENT program)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/reckon)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/reckon)

# reckon_export(COMPONENT part...): each as reckon::PART.
function(reckon_export component)
  foreach(part IN LISTS ARGN)
    set_target_properties(reckon_${part} PROPERTIES EXPORT_NAME ${part})
    install(TARGETS reckon_${part} EXPORT ${component} ARCHIVE COMPONENT ${component} INCLUDES DESTINATION ${headers})
  endforeach()
  install(EXPORT ${component} NAMESPACE reckon:: DESTINATION ${package} COMPONENT ${component})
endfunction()

reckon_export(library common estimator config)
reckon_export(vision vision window surface views mapping sidescan)
install(DIRECTORY common estimator config DESTINATION ${headers} COMPONENT library
  FILES_MATCHING PATTERN "*.hpp" REGEX "/config/(vehicles|scenarios)$" EXCLUDE)
install(FILES cmake/opencv.cmake DESTINATION ${package} COMPONENT vision)

# Eigen's layout and allocator follow the width of the vector registers, so a user's code must agree with ours.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__AVX__ "" RECKON_HAS_AVX)
check_cxx_symbol_exists(__AVX512F__ "" RECKON_HAS_AVX512)
if(RECKON_HAS_AVX512)
  set(RECKON_ALIGN_BYTES 64)
elseif(RECKON_HAS_AVX)
  set(RECKON_ALIGN_BYTES 32)
else()
  set(RECKON_ALIGN_BYTES 16)
endif()
string(REGEX MATCHALL "-march=[^ ]+" RECKON_MARCH "${CMAKE_CXX_FLAGS}")

set(made ${PROJECT_BINARY_DIR}/package)
configure_file(cmake/same_alignment.cpp.in ${made}/same_alignment.cpp @ONLY)
configure_file(cmake/reckon-config.cmake.in ${made}/reckon-config.cmake @ONLY)
write_basic_package_version_file(${made}/reckon-config-version.cmake COMPATIBILITY SameMinorVersion)
install(DIRECTORY ${made}/ DESTINATION ${package} COMPONENT library)
