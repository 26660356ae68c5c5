#!/usr/bin/env bash
# usage: same_track.sh PRESET...
# Replays a real dive with the program of each preset, under qemu for ARM, and compares it with the release build.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

(($# > 0)) || fail "name a preset: nuc, aarch64 or armhf"
dive=$(real_dive)
for preset; do
  case $preset in
    aarch64) emulator=(qemu-aarch64 -cpu cortex-a53 -L build/sysroot/arm64) ;;
    armhf) emulator=(qemu-arm -cpu cortex-a7 -L build/sysroot/armhf) ;;
    *) emulator=() ;;
  esac
  "${emulator[@]}" "build/$preset/reckon" replay "$dive" -o "$scratch/$preset" >/dev/null
  matches_release "$preset" "$scratch/$preset"
done
