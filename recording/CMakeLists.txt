pkg_check_modules(Tiff REQUIRED IMPORTED_TARGET libtiff-4)
find_library(TIFF_STREAMS_LIBRARY tiffxx REQUIRED)

# The folders mcap and xtf need no estimator, and so build quickly for their fuzzers.
reckon_library(recording USES reckon_config reckon_images reckon_mcap reckon_xtf
  PRIVATE ${TIFF_STREAMS_LIBRARY} PkgConfig::Tiff
  EXCLUDE "/(mcap|xtf)/[^/]*$" "/image_decoder\\.cpp$")

pkg_check_modules(Codecs REQUIRED IMPORTED_TARGET libzstd zlib libpng libturbojpeg)
file(GLOB sources CONFIGURE_DEPENDS mcap/*.cpp)
add_library(reckon_mcap STATIC ${sources})
target_include_directories(reckon_mcap PUBLIC ${PROJECT_BINARY_DIR}/include/recording)
target_link_libraries(reckon_mcap PUBLIC reckon_ipc PRIVATE PkgConfig::Codecs)

add_library(reckon_xtf STATIC xtf/packet.cpp xtf/reader.cpp)
target_include_directories(reckon_xtf PUBLIC ${PROJECT_BINARY_DIR}/include/recording)
target_link_libraries(reckon_xtf PUBLIC reckon_common)

# Apart as well, so that emulated cameras can decode without the estimator.
add_library(reckon_images STATIC image_decoder.cpp)
target_include_directories(reckon_images PUBLIC ${PROJECT_BINARY_DIR}/include/recording)
target_link_libraries(reckon_images PUBLIC reckon_common PRIVATE PkgConfig::Codecs)
