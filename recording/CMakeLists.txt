reckon_library(recording USES reckon_config)
