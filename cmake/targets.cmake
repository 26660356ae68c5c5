add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(RECKON_WERROR)
  add_compile_options(-Werror)
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  # Round as a PC does, which keeps a desk's replay close to the vehicle's. The notes are on ABIs older than GCC 10.
  add_compile_options(-ffp-contract=off -Wno-psabi)
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  # Recordings pass 2 GB. time_t stays as it is, because Debian 12's libraries have it in their interfaces.
  add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
if(RECKON_SANITIZE)
  add_compile_options(-fsanitize=${RECKON_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # GCC raises this warning falsely on code that a sanitizer has instrumented.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${RECKON_SANITIZE})
endif()

# Everything that is generated and that clang-tidy needs to read.
add_custom_target(generated_sources)

# reckon_archive(NAME source...): the static library reckon_NAME; or, if RECKON_REUSED lists it, the release build's.
function(reckon_archive name)
  if(NOT name IN_LIST RECKON_REUSED)
    add_library(reckon_${name} STATIC ${ARGN})
    return()
  endif()
  file(CONFIGURE OUTPUT empty.cpp CONTENT "")
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(reckon_${name} STATIC ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  target_link_libraries(reckon_${name} PUBLIC ${PROJECT_BINARY_DIR}/../release/${folder}/libreckon_${name}.a)
endfunction()

# reckon_library(NAME [USES target...] [PRIVATE target...] [EXCLUDE regex...]): this folder's sources as reckon_NAME.
# Its headers are reached as "NAME/..." through a link in a private include folder, so a target
# cannot include a part that it does not link.
function(reckon_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;PRIVATE;EXCLUDE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  foreach(pattern IN ITEMS "/main\\.cpp$" ${arg_EXCLUDE})
    list(FILTER sources EXCLUDE REGEX ${pattern})
  endforeach()
  set(include_root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${include_root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${name} SYMBOLIC)
  reckon_archive(${name} ${sources})
  target_include_directories(reckon_${name} PUBLIC $<BUILD_INTERFACE:${include_root}>)
  target_link_libraries(reckon_${name} PUBLIC ${arg_USES} PRIVATE ${arg_PRIVATE})
endfunction()
