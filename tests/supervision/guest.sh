#!/usr/bin/env bash
# guest.sh [RECKON]: boots Debian's kernel, systemd and udev in QEMU, with no network, and runs guest_checks.sh there
# on the files of deploy/. It needs an amd64 Debian with qemu-system-x86, cpio and systemd, but neither root nor KVM.
set -euo pipefail
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
project=$(realpath "$here/../..")
reckon=$(realpath "${1:-$project/build/release/reckon}")
readonly here project reckon work=$project/build/guest
readonly base=$work/base root=$work/image/root

# Debian's packages, unpacked once. Of the kernel's modules only those for a USB serial adapter.
unpack_packages() {
  local kernel package
  kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }')
  rm -rf "$work"
  mkdir -p "$work/debs" "$base.partial"/usr/{bin,sbin,lib,lib64}
  ln -s usr/{bin,sbin,lib,lib64} "$base.partial"
  cd "$work/debs"
  apt-get download -qq "$kernel" systemd libsystemd-shared udev kmod busybox-static strace libunwind8
  for package in *.deb; do
    local only=()
    [[ $package != linux-image* ]] ||
      only=(--wildcards './boot/vmlinuz*' '*/modules.*' '*/usb/co*' '*/xhci-*' '*/usbserial.ko*' '*/ftdi_sio.ko*')
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$base.partial" "${only[@]}"
  done
  mv "$base.partial"/boot/vmlinuz* "$work/kernel"
  rm -r "$base.partial/usr/share"
  mv "$base.partial" "$base"
}

# Those that the packages above do not bring are this computer's.
add_libraries() {
  local libraries=$root/usr/lib/x86_64-linux-gnu library
  LD_LIBRARY_PATH=$libraries:$libraries/systemd ldd "$root"/bin/{reckon,systemctl,journalctl,udevadm,kmod,strace} \
    "$root"/lib/systemd/systemd{,-journald} | awk '$2 == "=>" { print $3 }' | sort -u |
    while read -r library; do
      [[ $library == "$root"/* ]] || cp -L "$library" "$libraries"
    done
  cp -L /lib64/ld-linux-x86-64.so.2 "$root/lib64"
}

make_root() {
  rm -rf "$work/image"
  mkdir -p "$work/image"
  cp -a "$base" "$root"
  mkdir -p "$root"/{dev,proc,sys,run,tmp,opt,var/{lib,tmp},etc/{reckon,systemd/system}}
  install -s "$reckon" "$root/usr/bin/reckon"
  add_libraries
  local applet
  for applet in $("$root/bin/busybox" --list); do
    [[ -e $root/bin/$applet || -e $root/sbin/$applet ]] || ln -s busybox "$root/bin/$applet"
  done
  cp "$project/deploy/reckon.service" "$root/lib/systemd/system"
  cp "$project/deploy/99-reckon.rules" "$root/lib/udev/rules.d"
  cp "$project/deploy/reckon.sysusers" "$root/usr/lib/sysusers.d/reckon.conf"
  cp "$here/guest_checks.sh" "$root/opt"
  cp "$here/guest_vehicle.yaml" "$root/opt/vehicle.yaml"
  "$reckon" simulate "$here/guest_scenario.yaml" -o "$root/opt/dive"
  echo ID=debian >"$root/etc/os-release"
  cat >"$root/etc/systemd/system/checks.service" <<'TEXT'
[Unit]
DefaultDependencies=no
Wants=systemd-journald.service systemd-udevd.service systemd-udev-trigger.service
After=systemd-journald.service systemd-udev-trigger.service
SuccessAction=poweroff-immediate
FailureAction=poweroff-immediate
[Service]
Type=oneshot
ExecStart=/bin/sh /opt/guest_checks.sh
StandardOutput=tty
TEXT
  # Nothing else of a boot is needed.
  rm -r "$root"/lib/systemd/system/*.wants "$root"/lib/systemd/system-generators
  cp "$root/bin/busybox" "$work/image"
  cat >"$work/image/init" <<'TEXT'
#!/busybox sh
# A unit's sandbox cannot be mounted on the kernel's own root.
/busybox mkdir /new
/busybox mount -t tmpfs -o mode=755 root /new
/busybox cp -a /root/. /new
/busybox chroot /new /bin/sh -c '/sbin/depmod -a; SYSTEMD_LOG_LEVEL=warning systemd-sysusers'
exec /busybox switch_root /new /lib/systemd/systemd
TEXT
  chmod +x "$work/image/init"
  chmod -R a+rX "$work/image"
}

[[ -d $base ]] || unpack_packages
make_root
cd "$work/image"
find . | cpio --quiet -o -H newc -R 0:0 >"$work/initrd"
timeout 900 qemu-system-x86_64 -accel tcg -cpu max -m 1024 -nodefaults -nic none -display none -no-reboot \
  -serial stdio -device qemu-xhci -chardev null,id=gps -device usb-serial,chardev=gps,serial=GPS1,always-plugged=on \
  -kernel "$work/kernel" -initrd "$work/initrd" \
  -append "console=ttyS0 quiet panic=-1 mitigations=off systemd.unit=checks.service systemd.show_status=no" \
  </dev/null | tee "$work/console.log"
grep -q '^ALL PASSED' "$work/console.log"
