target_link_libraries(reckon_drivers PRIVATE PkgConfig::ZeroMQ)
