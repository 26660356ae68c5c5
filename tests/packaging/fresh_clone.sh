#!/usr/bin/env bash
# Builds the last commit from a clone outside the checkout, as a new user would, and replays a real dive with it.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

dive=$(real_dive)
git clone --quiet "file://$PWD" "$scratch/clone"
"$scratch/clone/dev" build >"$scratch/build.log" || fail "the clone does not build: $(tail -n 30 "$scratch/build.log")"
"$scratch/clone/build/release/reckon" replay "$dive" -o "$scratch/result" >/dev/null
matches_release "a fresh clone" "$scratch/result"
