# shellcheck shell=bash
# For the scripts of this folder. They run in the project's root, with a scratch folder that is removed at the end.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

real_dive() {
  realpath -e "${RECKON_SHARED:-../shared}/data/dives/snapir_01" || fail "set RECKON_SHARED to the recordings' folder"
}

# same_tracks NAME FOLDER FOLDER: two replays have the same stamps, and at each a position within 1 mm.
same_tracks() {
  local track
  for track in trajectory smoothed; do
    paste -d ' ' "$2/$track.tum" "$3/$track.tum" | awk -v name="$1, $track.tum" '
      /^#/ { next }
      NF != 16 || $1 "" != $9 "" || /nan|inf/ { broken = 1 }
      {
        poses++
        apart_m = sqrt(($2 - $10) ^ 2 + ($3 - $11) ^ 2 + ($4 - $12) ^ 2)
        if (apart_m > most_m) most_m = apart_m
      }
      END {
        printf "%s: %d poses, at most %.3f mm apart\n", name, poses, 1000 * most_m
        exit broken || poses == 0 || most_m > 0.001
      }' || fail "$1: $track.tum differs"
  done
}

# matches_release NAME FOLDER: it holds the replay that the release build gives of the real dive.
matches_release() {
  [[ -d $scratch/release ]] || build/release/reckon replay "$(real_dive)" -o "$scratch/release" >/dev/null
  same_tracks "$1" "$scratch/release" "$2"
}
