#!/usr/bin/env bash
# usage: embedding.sh BUILD_FOLDER
# Installs the library, moves it, and builds and runs examples/embedding against it.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

cmake --install "$1" --component library --prefix "$scratch/first" >/dev/null
mv "$scratch/first" "$scratch/prefix"
! grep -r -F "$PWD" "$scratch"/prefix --include='*.cmake' || fail "the installed files name the checkout"

cmake -S examples/embedding -B "$scratch/build" -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" >/dev/null
cmake --build "$scratch/build" -j 1
pose=$("$scratch/build/dead_reckoning")
echo "$pose"
# Within 1 % of the 20 m that it went.
awk '{ exit !($2 ^ 2 + ($4 - 20) ^ 2 + ($6 - 5) ^ 2 < 0.2 ^ 2 && $7 == "valid") }' <<<"$pose" ||
  fail "it should be valid, 20 m east and 5 m down"
