reckon_library(simulator USES reckon_config)
