reckon_library(simulator USES reckon_config PRIVATE reckon_recording)
# The renderer's loops over pixels are written to be vectorised. None of these flags changes a result.
target_compile_options(reckon_simulator PRIVATE -ftree-vectorize -fno-math-errno -fno-trapping-math)
set_target_properties(reckon_simulator PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
