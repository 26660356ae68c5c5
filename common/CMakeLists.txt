reckon_library(common USES fmt::fmt PRIVATE yaml-cpp)
