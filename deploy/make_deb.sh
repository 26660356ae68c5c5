#!/usr/bin/env bash
# usage: make_deb.sh BUILD_FOLDER PACKAGE.deb
# Packages the program that has been built there. `./dev package` builds it first.
set -euo pipefail
umask 022
build=$(realpath -e "$1")
package=$(realpath -m "$2")
cd "$(dirname "${BASH_SOURCE[0]}")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# dpkg-shlibdeps expects the layout of a source package.
root=$scratch/debian/reckon

# The time of the last commit makes each later package an upgrade.
version() {
  local release
  release=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build/CMakeCache.txt")
  echo "$release+$(date -u -d "@$SOURCE_DATE_EPOCH" +%Y%m%d.%H%M%S)"
}

architecture() {
  case $(LC_ALL=C readelf --file-header "$build/reckon" | sed -n 's/^ *Machine: *//p') in
    *X86-64) echo amd64 ;;
    AArch64) echo arm64 ;;
    ARM) echo armhf ;;
    *) echo "$build/reckon is for an unknown processor." >&2 && return 1 ;;
  esac
}

# The packages, and their least versions, that have the symbols which the binaries use.
libraries() {
  local sysroot=$PWD/build/sysroot/$architecture search=()
  if [[ $architecture != "$(dpkg --print-architecture)" ]]; then
    search=(-S"$sysroot" -l"$sysroot/usr/lib/$(dpkg-architecture -a "$architecture" -q DEB_HOST_MULTIARCH 2>/dev/null)")
  fi
  touch "$scratch/debian/control"
  (cd "$scratch" && DEB_HOST_ARCH=$architecture dpkg-shlibdeps -O --warnings=1 "${search[@]}" \
    "$root/usr/bin/reckon" "$root"/usr/lib/reckon/*.so) | sed -n 's/^shlibs:Depends=//p'
}

: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH

DESTDIR=$root cmake --install "$build" --prefix /usr --component program --strip >/dev/null
install -D -m 644 deploy/reckon.service "$root/lib/systemd/system/reckon.service"
install -D -m 644 deploy/reckon.sysusers "$root/usr/lib/sysusers.d/reckon.conf"
install -D -m 644 deploy/99-reckon.rules "$root/lib/udev/rules.d/99-reckon.rules"
# The station's page embeds these two.
for library in three dygraphs; do
  install -D -m 644 "/usr/share/doc/libjs-$library/copyright" "$root/usr/share/doc/reckon/copyright.$library"
done
install -d "$root/etc/reckon"
chmod -R u=rwX,go=rX "$root"
size_kb=$(du -s -k --apparent-size "$root" | cut -f 1)

install -D -m 755 -t "$root/DEBIAN" deploy/debian/{postinst,prerm,postrm}
architecture=$(architecture)
libraries=$(libraries)
sed -e "s/@VERSION@/$(version)/" -e "s/@ARCHITECTURE@/$architecture/" -e "s/@SIZE@/$size_kb/" \
  -e "s/@LIBRARIES@/$libraries/" deploy/debian/control >"$root/DEBIAN/control"
(cd "$root" && find lib usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

mkdir -p "$(dirname "$package")"
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$package"
