reckon_library(config USES reckon_estimator PRIVATE yaml-cpp)
