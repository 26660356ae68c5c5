#!/usr/bin/env bash
# run.sh SECONDS PROGRAM: runs one fuzzer. Its corpus, its log and what it finds stay beside the program.
set -euo pipefail
seconds=$1
program=$2
name=$(basename "$program" _fuzz)
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
corpus=$program.corpus
mkdir -p "$corpus"

# Pieces of the real captures are the first inputs, where they are to hand.
shopt -s nullglob
for capture in "${RECKON_SHARED:-$here/../../../shared}/data/captures/$name"*/*; do
  [[ $capture == *.csv || $capture == *.md || $capture == */LICENSE* ]] && continue
  head -c 18000 "$capture" | split -b 6000 - "$corpus/$(basename "$capture")."
done

options=(-max_total_time="$seconds" -max_len=6000 -timeout=30 -artifact_prefix="$program.")
[[ -f $here/${name}_fuzz.dict ]] && options+=(-dict="$here/${name}_fuzz.dict")
if ! "$program" "${options[@]}" "$corpus" >"$program.log" 2>&1; then
  tail -n 60 "$program.log"
  exit 1
fi
echo "$name: $(tail -n 1 "$program.log")"
