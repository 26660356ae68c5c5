#pragma once

#include "drivers/link/byte_stream.hpp"

namespace reckon {

/// Through libserialport; but a pty, which that refuses, through termios.
[[nodiscard]] std::unique_ptr<ByteStream> open_serial(const std::string& path, int baud, ShortText& problem);

/// The rate that a terminal is set to; 0 if it is none that Linux names.
[[nodiscard]] int terminal_baud(int descriptor);
[[nodiscard]] bool is_standard_baud(int baud);

}  // namespace reckon
