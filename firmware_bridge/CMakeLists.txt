# The headers, which the host shares with the board.
set(include_root ${PROJECT_BINARY_DIR}/include/firmware_bridge)
file(MAKE_DIRECTORY ${include_root})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/firmware_bridge SYMBOLIC)
add_library(reckon_firmware_bridge INTERFACE)
target_include_directories(reckon_firmware_bridge INTERFACE ${include_root})

find_program(AVR_CXX avr-g++)
find_program(AVR_OBJCOPY avr-objcopy)
if(NOT AVR_CXX OR NOT AVR_OBJCOPY)
  add_custom_target(firmware
    COMMAND ${CMAKE_COMMAND} -E echo "The firmware needs gcc-avr and avr-libc. Install them, and configure again."
    COMMAND ${CMAKE_COMMAND} -E false
    VERBATIM)
  return()
endif()

set(image ${PROJECT_BINARY_DIR}/trigger_firmware)
add_custom_command(OUTPUT ${image}.elf ${image}.hex
  COMMAND ${AVR_CXX} -mmcu=atmega328p -std=c++11 -Os -Wall -Wextra -Wshadow -Werror
          -fno-exceptions -fno-rtti -I${include_root} ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp -o ${image}.elf
  COMMAND ${AVR_OBJCOPY} -O ihex -j .text -j .data ${image}.elf ${image}.hex
  DEPENDS main.cpp messages.hpp framing.hpp pulse_plan.hpp
  COMMENT "Building the trigger board's firmware"
  VERBATIM)
add_custom_target(firmware DEPENDS ${image}.elf ${image}.hex)
