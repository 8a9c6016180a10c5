#!/bin/sh
# Take the manual's pictures from the simulated sample, in the real desktop with a clean profile and no network.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/plugins" "$scratch/profiles/default/QGIS" "$scratch/shots" "$scratch/tmp" "$root/docs/pictures"
ln -s "$root" "$scratch/plugins/seismorisk"
printf '[PythonPlugins]\nprocessing=true\nseismorisk=true\n' >"$scratch/profiles/default/QGIS/QGIS3.ini"
export PATH="/usr/bin:$PATH" HOME="$scratch" XDG_RUNTIME_DIR="$scratch" QGIS_PLUGINPATH="$scratch/plugins" LC_ALL=C.UTF-8
export TMPDIR="$scratch/tmp" # QGIS marks layers under it as temporary, so the maps must lie elsewhere
offline="unshare --net"
[ "$(id -u)" -eq 0 ] || offline="$offline --map-root-user"

cd "$scratch"
$offline xvfb-run -a -s "-screen 0 1600x1000x24" timeout 600 \
    qgis.bin --nologo --noversioncheck --profiles-path "$scratch" --code "$root/scripts/desktop_pictures.py"
pdftoppm -png -singlefile -scale-to 1000 maps/map_sheets.pdf shots/sheet
# Chromium's sandbox does not start as root, and the page is our own.
$offline chromium --headless --no-sandbox --disable-gpu --hide-scrollbars --log-level=3 --window-size=1000,1400 \
    --screenshot=shots/report.png "file://$scratch/maps/report.html"
for shot in shots/*.png; do
    pngquant --force --strip --nofs --output "$root/docs/pictures/${shot#shots/}" "$shot"
done
