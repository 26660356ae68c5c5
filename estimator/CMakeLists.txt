reckon_library(estimator USES reckon_common Eigen3::Eigen PRIVATE PkgConfig::GeographicLib)
