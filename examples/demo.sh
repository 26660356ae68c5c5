#!/usr/bin/env bash
# demo.sh RECKON OUT [SPEED]: simulates a dive, runs the service on it, and replays it for the report.
set -euo pipefail
reckon=$(realpath "$1")
out=$2
speed=${3:-25}
project=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")

# A socket of its own, so that the demo meets no service that is already running.
sockets=$(mktemp -d)
endpoint=ipc://$sockets/reckon
trap 'jobs -p | xargs -r kill 2>/dev/null; rm -rf "$sockets"' EXIT

echo "== Simulating a survey"
"$reckon" simulate "$project/config/scenarios/survey.yaml" -o "$out/dive"

echo "== Running the service at $speed times real time; every 2000th pose that a subscriber gets:"
"$reckon" run "$project/config/vehicles/playback.yaml" --wait-for-subscribers 1 \
  --set "recording.path='${out//\'/\'\'}/dive'" --set "recording.speed=$speed" --set "service.publish=$endpoint" &
service=$!
PYTHONPATH=$(dirname "$reckon")/python "$project/examples/track_logger.py" "$endpoint" "$out/live.tum" 2000
wait "$service"

echo "== Replaying the dive, with the smoother"
"$reckon" replay "$out/dive" -o "$out/result" >/dev/null

echo "== The service's error against the truth"
"$reckon" evaluate "$out/dive/reference.tum" "$out/live.tum" |
  awk -F '[":,]+' '$2 ~ /^(rmse_m|max_m|distance_m|drift_percent)$/ { printf "%-14s %8.2f\n", $2, $3 }'
echo "Report: $(realpath "$out/result/report.html")"
