# An independent decoder for the test pattern.
pkg_check_modules(TurboJpeg REQUIRED IMPORTED_TARGET libturbojpeg)
target_link_libraries(v4l2_tests PRIVATE PkgConfig::TurboJpeg)
