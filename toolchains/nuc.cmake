# A PC with AVX2 and FMA: a Core of 2013 or later, or an N100. It is built on a PC, whose own Debian is the sysroot.
set(CMAKE_CXX_FLAGS_INIT "-march=x86-64-v3 -ffp-contract=off")
# An older processor then gets a plain message from the loader, and not an illegal instruction.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,-z,x86-64-v3")
