#!/usr/bin/env bash
# usage: fresh_root.sh PACKAGE.deb
# Installs, uses, upgrades and purges an amd64 package in a minimal Debian 12. It needs root, for chroot.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

((EUID == 0)) || fail "run this as root"
package=$(realpath -e "${1:?name a package}")
dive=$(real_dive)
root=$scratch/root

inside() {
  env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive chroot "$root" "$@"
}

as_service() {
  inside setpriv --reuid reckon --regid reckon --init-groups "$@"
}

apt_inside() {
  inside apt-get -y --no-install-recommends "$@" >"$scratch/apt.log" 2>&1 || fail "apt-get $*: $(<"$scratch/apt.log")"
}

users_files() {
  (cd "$root" && find etc/reckon var/lib/reckon -type f -printf '%p %U %m ' -exec sha256sum {} \; | sort)
}

echo "== A minimal Debian"
chmod 755 "$scratch"
mmdebstrap --quiet --variant=apt --skip=cleanup/apt/lists --skip=chroot/mount bookworm "$root"

echo "== Installing"
cp "$package" "$root/tmp/first.deb"
apt_inside install /tmp/first.deb
[[ -L $root/etc/systemd/system/multi-user.target.wants/reckon.service ]] || fail "the service is not enabled"
[[ $(inside id -nG reckon) == *dialout* ]] || fail "the service's user cannot open serial ports"

echo "== Replaying, and recording, as the service's user"
cp -r "$dive" "$root/tmp/dive"
as_service reckon replay /tmp/dive -o /var/lib/reckon/replay >/dev/null
matches_release "the package" "$root/var/lib/reckon/replay"
inside cp /usr/share/reckon/config/vehicles/playback.yaml /etc/reckon/vehicle.yaml
as_service reckon run /etc/reckon/vehicle.yaml --set recording.path=/tmp/dive --set recording.speed=50 \
  --set service.publish=ipc:///tmp/poses --set record.folder=/var/lib/reckon/recordings
before=$(users_files)
[[ $before == *vehicle.yaml* && $before == *.mcap* ]] || fail "the service recorded nothing"

echo "== Upgrading"
newer=$(dpkg-deb --field "$package" Version).1
dpkg-deb --raw-extract "$package" "$scratch/newer"
sed -i "s/^Version: .*/Version: $newer/" "$scratch/newer/DEBIAN/control"
dpkg-deb -Znone --build "$scratch/newer" "$root/tmp/newer.deb" >/dev/null
rm "$root/etc/systemd/system/multi-user.target.wants/reckon.service"
apt_inside install /tmp/newer.deb
[[ $(inside dpkg-query --show reckon) == *"$newer" ]] || fail "it was not upgraded"
[[ $(users_files) == "$before" ]] || fail "the upgrade changed the user's files"
[[ ! -L $root/etc/systemd/system/multi-user.target.wants/reckon.service ]] || fail "it enabled a disabled service"

echo "== Purging"
apt_inside purge reckon
[[ ! -e $root/usr/bin/reckon && ! -e $root/usr/share/reckon ]] || fail "the purge left the program"
[[ $(users_files) == "$before" ]] || fail "the purge changed the user's files"
echo "The configuration and the recordings outlived both."
