#!/usr/bin/env bash
# usage: sysroot.sh ARCHITECTURE
# Unpacks Debian's libraries for arm64 or armhf into build/sysroot/ARCHITECTURE. The host's packages stay as they are.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

readonly architecture=${1:?usage: sysroot.sh ARCHITECTURE}
readonly root=$PWD/build/sysroot/$architecture
readonly state=$root.apt

# What the program and its tests link. The firmware's simulator has nothing to do with the vehicle's processor.
libraries() {
  echo libc6-dev libstdc++-12-dev
  grep -E '^(build|test) ' apt-packages.txt | grep -o -E '[^ ]+-dev\b' | grep -v -x -E 'libsimavr-dev|libelf-dev'
}

private_apt() {
  apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state" \
    -o Acquire::Languages=none -o Debug::NoLocking=true -o APT::Sandbox::User="$(id -un)" "$@"
}

# DEBIAN collects which package provides each library and symbol, for dpkg-shlibdeps.
unpack() {
  local package=$1 table
  dpkg-deb --fsys-tarfile "$package" |
    tar -x -C "$root" --keep-directory-symlink --no-same-owner --exclude=./usr/share/{doc,man,locale}
  rm -rf "$state/control"
  dpkg-deb --control "$package" "$state/control"
  for table in shlibs symbols; do
    [[ ! -f $state/control/$table ]] || cat "$state/control/$table" >>"$root/DEBIAN/$table"
  done
}

mend_links() {
  local link library
  # An absolute link would lead out to the host.
  find "$root" -type l -lname '/*' -print0 | while read -r -d '' link; do
    ln -sfnr "$root$(readlink "$link")" "$link"
  done
  # These are made by update-alternatives, which has not run.
  for library in "$root"/usr/lib/*/*/lib{blas,lapack}.so*; do
    ln -sfr "$library" "${library%/*/*}/"
  done
}

wanted=$(libraries | xargs -n 1 | sort -u)
[[ ! -f $root/packages.txt || $(<"$root/packages.txt") != "$wanted" ]] || exit 0

echo "Making the $architecture sysroot"
rm -rf "$root" "$state"
mkdir -p "$state"/{lists,archives}/partial "$root"/{DEBIAN,usr/lib}
ln -s usr/lib "$root/lib"
touch "$state/status"
private_apt update
# OpenCV's -dev packages depend on Qt, FFmpeg and GDAL, and its libraries do not. So the former come alone.
readonly opencv='^(libopencv-.*)-dev$'
mapfile -t names < <(sed -E "s/$opencv/\1406/" <<<"$wanted")
private_apt install -y --download-only --no-install-recommends "${names[@]}"
mapfile -t names < <(grep -E "$opencv" <<<"$wanted")
(cd "$state/archives" && private_apt download libopencv-flann-dev "${names[@]}")
for package in "$state"/archives/*.deb; do unpack "$package"; done
mend_links
rm -rf "$state"
echo "$wanted" >"$root/packages.txt"
