reckon_library(config USES reckon_estimator)
