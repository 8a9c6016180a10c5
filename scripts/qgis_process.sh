#!/bin/sh
# Run qgis_process with this checkout as the only plugin, in a scratch profile that is removed afterwards.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/plugins" "$scratch/profiles/default/QGIS"
ln -s "$(cd "$(dirname "$0")/.." && pwd)" "$scratch/plugins/seismorisk"
printf '[PythonPlugins]\nseismorisk=true\n' >"$scratch/profiles/default/QGIS/QGIS3.ini"

# QGIS must find the system's Python, and Debian 12's qgis_process wrapper is broken.
export PATH="/usr/bin:$PATH" QT_QPA_PLATFORM=offscreen XDG_RUNTIME_DIR="$scratch"
export QGIS_PLUGINPATH="$scratch/plugins" QGIS_CUSTOM_CONFIG_PATH="$scratch"
"$(command -v qgis_process.bin || command -v qgis_process)" "$@"
