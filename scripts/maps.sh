#!/bin/sh
# The main job behind "make maps". File names arrive in the environment, so no shell ever reads them as commands.
set -eu

here=$(dirname "$0")
if [ -z "${CATALOG:-}" ]; then
    echo "No CATALOG is given, so these maps are of the simulated sample."
    sample="$here/../resources/sample"
    CATALOG="$sample/simulated_catalog.csv"
    : "${FAULTS=$sample/schematic_faults.geojson}" "${SUBDUCTION=$sample/schematic_trench.geojson}"
    : "${VOLCANOES=$sample/schematic_volcanoes.geojson}"
    if [ -z "${EXTENT:-}" ]; then # another extent may hold none of these places
        : "${CITIES=$sample/simulated_towns.geojson}" "${DISTRICTS=$sample/simulated_districts.geojson}"
    fi
fi
OUT=${OUT:-maps}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
case "$CATALOG" in
*.gpkg | *.shp) events=$CATALOG ;;
*)
    name=$(basename -- "${CATALOG%.*}" | head -c 80 | tr -d '\n' | tr -c A-Za-z0-9 _) # the maps credit it by this
    events="$scratch/imported_$name.gpkg"
    /usr/bin/python3 "$here/run_algorithm.py" importcatalog "INPUT=$CATALOG" "OUTPUT=$events" \
        "REJECTED=$scratch/rejected.csv" "TIME_ZONE=${TIME_ZONE:-}" "DATE_ORDER=${DATE_ORDER:-0}"
    ;;
esac

set -f # OPTIONS is split into words, but never expanded
# shellcheck disable=SC2086
/usr/bin/python3 "$here/run_algorithm.py" riskmaps "INPUT=$events" "OUTPUT_FOLDER=$OUT" \
    ${FAULTS:+"FAULTS=$FAULTS"} ${SUBDUCTION:+"SUBDUCTION=$SUBDUCTION"} ${VOLCANOES:+"VOLCANOES=$VOLCANOES"} \
    ${CITIES:+"CITIES=$CITIES"} ${DISTRICTS:+"DISTRICTS=$DISTRICTS"} ${EXTENT:+"EXTENT=$EXTENT"} ${OPTIONS:-}
[ ! -f "$scratch/rejected.csv" ] || cp "$scratch/rejected.csv" "$OUT/rejected_rows.csv"
echo "Open $OUT/report.html, or $OUT/riskmaps.qgz in QGIS."
