reckon_library(drivers USES reckon_common reckon_ipc)
