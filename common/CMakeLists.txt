reckon_library(common USES fmt::fmt)
