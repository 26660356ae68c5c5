target_link_libraries(ueye_tests PRIVATE PkgConfig::UeyeImages)
