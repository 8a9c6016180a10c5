#!/bin/sh
# Install what is missing of QGIS and the Python packages, from apt, on Debian 12 or 13.
# PyPI's wheels carry their own GDAL and PROJ, which clash with those of QGIS.
# Usage: install.sh [more packages]
set -eu

wanted="qgis python3-qgis qgis-providers python3-gdal python3-numpy python3-scipy python3-matplotlib
python3-geopandas python3-numba python3-rasterio libopenblas0-pthread fonts-dejavu-core $*"

missing=""
for package in $wanted; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "This script needs Debian's apt. Install QGIS with numpy, scipy, matplotlib and geopandas yourself." >&2
    exit 1
fi
as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo"
echo "Installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
