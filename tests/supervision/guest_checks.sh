#!/bin/sh
# Runs as root inside the guest that guest.sh boots, and nowhere else.
grep -q systemd.unit=checks.service /proc/cmdline || exit 2
export SYSTEMD_COLORS=0

property() { systemctl show --value -p "$1" reckon; }
has() { [ "$(property "$1")" = "$2" ]; }
logged() { [ "$(journalctl -t reckon -p "$1..$1" -o cat | grep -c "$2")" = "$3" ]; }
navigates() { has NRestarts "$1" && has ActiveState active && property StatusText | grep -q ^navigating; }
thread() { grep -lx "$1" /proc/"$(property MainPID)"/task/*/comm | cut -d/ -f5; }
# Its real-time priority and its policy, of which 1 is FIFO.
scheduled() { [ "$(cut -d' ' -f40,41 "/proc/$(thread "$1")/stat")" = "$2" ]; }
status_has() { grep -Eq "$1" "/proc/$(property MainPID)/status"; }
has_open() { for file in /proc/"$(property MainPID)"/fd/*; do readlink "$file"; done | grep -qx "$1"; }
has_recorded() { find /var/lib/reckon -name '*.mcap' | grep -q .; }
has_named_port() { [ "$(readlink -f /dev/reckon/port-*)" = /dev/ttyUSB0 ]; }
has_timed_out() { [ "$(journalctl -u reckon -o cat | grep -c 'Watchdog timeout')" = "$1" ]; }
uptime_s() { cut -d. -f1 /proc/uptime; }

# expect WHAT COMMAND...: within a minute.
expect() {
  what=$1
  shift
  begun=$(uptime_s)
  until "$@"; do
    if [ $(($(uptime_s) - begun)) -gt 60 ]; then
      echo "FAILED: $what"
      journalctl --no-pager -n 60
      exit 1
    fi
    sleep 0.5
  done
  echo "ok, after $(($(uptime_s) - begun)) s: $what"
}

systemctl start reckon
expect "it does not start without a vehicle" has ActiveState inactive
cp /opt/vehicle.yaml /etc/reckon
systemctl start reckon
expect "it is ready and navigates" navigates 0
expect "it runs as reckon" status_has "^Uid:.$(id -u reckon)"
expect "it has no capabilities" status_has '^CapEff:.0+$'
expect "its memory is locked" status_has '^VmLck:.* [1-9][0-9]* kB'
expect "the filter has real-time priority" scheduled reckon-filter "40 1"
expect "the smoother has none" scheduled reckon-smooth "0 0"
expect "it records" has_recorded
expect "udev names the adapter by its socket" has_named_port
expect "udev shortens its latency" grep -qx 1 /sys/bus/usb-serial/devices/ttyUSB0/latency_timer
expect "the service opens it by its serial number" has_open /dev/ttyUSB0

kill -9 "$(property MainPID)"
expect "it is back after kill -9" navigates 1
expect "it has resumed" logged warning "resuming after a crash" 1

kill -STOP "$(property MainPID)"
expect "it is back after the whole process hung" navigates 2

strace -o /dev/null -p "$(thread reckon-filter)" -e inject=ppoll:delay_enter=600s &
tracer=$!
expect "the watchdog notices that the filter's thread alone hangs" has_timed_out 2
# It would hold on to the dying thread.
kill -9 "$tracer"
expect "it is back after that" navigates 3
expect "it has resumed each time" logged warning "resuming after a crash" 3

systemctl restart reckon
expect "it navigates after a clean restart" navigates 0
expect "that run began afresh" logged warning "resuming after a crash" 3

systemctl stop reckon
grep -v dive_folder /opt/vehicle.yaml >/etc/reckon/vehicle.yaml
systemctl start reckon
sleep 12
expect "silent sensors cause no restart" has NRestarts 0
expect "it stays active" has ActiveState active

echo "realtime: {priorty: 1}" >>/etc/reckon/vehicle.yaml
systemctl restart reckon
sleep 3
expect "a fault in the configuration is not retried" has ActiveState failed
expect "it is logged once, as an error" logged err priorty 1

journalctl --no-pager -o short-monotonic -u reckon
echo "ALL PASSED"
