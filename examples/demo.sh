#!/usr/bin/env bash
# demo.sh RECKON OUT: simulates a dive, plays it as the devices' bytes, and runs the service on those.
set -euo pipefail
reckon=$(realpath "$1")
out=$2
project=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
vehicle=$project/config/vehicles/stereo_auv.yaml

# Ptys and sockets of its own, so that the demo meets no hardware and no service that is already running.
wiring=$(mktemp -d)
endpoint=ipc://$wiring/service
trap 'jobs -p | xargs -r kill 2>/dev/null || true; wait; rm -rf "$wiring"' EXIT

echo "== Simulating a dive, and rendering what its cameras see"
"$reckon" simulate "$project/config/scenarios/demo.yaml" -o "$out/dive"

"$reckon" keys "$wiring/keys" >/dev/null
telemetry=ipc://$wiring/telemetry
"$reckon" station "$telemetry,name=Demo" --key "$wiring/keys/station.key" --listen 127.0.0.1:0 >"$wiring/address" &
station=$!
until [[ -s $wiring/address ]]; do
  kill -0 "$station"
  sleep 0.1
done
echo "== Watch the dive in a browser, for the next minute. $(<"$wiring/address")"

echo "== Emulating the DVL, IMU, pressure sensor, GPS and cameras; the DVL is unplugged for 4 s on the way"
"$reckon" emulate "$vehicle" "$out/dive" --rewire "$wiring" --reference "$out/truth.tum" \
  --fault dvl:unplug:35:4 2>"$out/emulator.log" &
emulator=$!
until [[ -f $wiring/links ]]; do
  kill -0 "$emulator" 2>/dev/null || { cat "$out/emulator.log" >&2 && exit 1; }
  sleep 0.1
done

echo "== Running the service in real time; every 300th pose that a subscriber gets:"
"$reckon" run "$vehicle" --set "@$wiring/links" --set "service.publish=$endpoint" \
  --set "telemetry.listen=$telemetry" --set "telemetry.key=$wiring/keys/vehicle.key" \
  --set "record.folder='${out//\'/\'\'}/recordings'" &
service=$!
PYTHONPATH=$(dirname "$reckon")/python "$project/examples/track_logger.py" "$endpoint" "$out/live.tum" 300 &
logger=$!
wait "$emulator"
kill "$service"
wait "$service"
wait "$logger"

echo "== Replaying the dive, with the smoother"
"$reckon" replay "$out/dive" -o "$out/result" >/dev/null

echo "== The service's error against the truth"
"$reckon" evaluate "$out/truth.tum" "$out/live.tum" --after 3 |
  awk -F '[":,]+' '$2 ~ /^(rmse_m|max_m|distance_m)$/ { printf "%-14s %8.2f\n", $2, $3 }'
echo "Its recording: $(realpath "$out/recordings")"
printf 'To see it in the station again: %q station %q\n' "$reckon" "$(realpath "$out/result")"
echo "Report: $(realpath "$out/result/report.html")"
