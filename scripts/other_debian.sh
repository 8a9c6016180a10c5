#!/bin/sh
# Run the tests on the other Debian: 13 if this is 12, and 12 otherwise, in a debootstrap folder. It needs root.
# Usage: other_debian.sh PACKAGES [pytest's arguments]
set -eu

here=$(cd "$(dirname "$0")/.." && pwd)
. /etc/os-release
suite=bookworm
[ "$VERSION_CODENAME" != bookworm ] || suite=trixie
root=${OTHER_DEBIAN:-${TMPDIR:-/var/tmp}/seismorisk-$suite}
shared=${SEISMORISK_SHARED:-$here/../shared}

if [ ! -f "$root/ready" ]; then
    "$here/scripts/install.sh" debootstrap
    apt-get update -qq
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $VERSION_CODENAME" | head -n 1)
    debootstrap --variant=minbase "$suite" "$root" "$mirror" >/dev/null
    grep -l Acquire /etc/apt/apt.conf.d/* | xargs -r cp -t "$root/etc/apt/apt.conf.d"
    touch "$root/ready"
fi
cp /etc/resolv.conf /etc/hosts "$root/etc"

# A fresh copy, so that the two systems share no caches.
rm -rf "$root/checkout" && mkdir -p "$root/checkout" "$root/shared"
tar -C "$here" --exclude='./.venv*' --exclude=__pycache__ --exclude=./maps --exclude=./build -cf - . | tar -C "$root/checkout" -xf -

# The mounts live in a namespace of their own, and vanish with it.
# shellcheck disable=SC2016
unshare --mount sh -ec '
    root=$1 shared=$2 packages=$3
    shift 3
    mount --rbind "$root" "$root" && mount -t proc proc "$root/proc" && mount --rbind /dev "$root/dev"
    [ ! -d "$shared" ] || mount --bind "$shared" "$root/shared"
    export SEISMORISK_SHARED=/shared TMPDIR=/tmp
    chroot "$root" /checkout/scripts/install.sh make $packages
    chroot "$root" env -C /checkout /usr/bin/python3 -m pytest "$@"
' sh "$root" "$shared" "$@"
