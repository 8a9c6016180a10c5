#!/bin/sh
# Run some tests on Python 3.9 with the oldest packages that we support, and without QGIS.
# Usage: oldest.sh [pytest's arguments]
set -eu

cd "$(dirname "$0")/.."
place=.venv-oldest

find_python() {
    for python in python3.9 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.9.*/bin/python; do
        "$python" -c "import ensurepip" 2>/dev/null && echo "$python" && return
    done
    if ! command -v micromamba >/dev/null; then
        echo "This needs Python 3.9: put python3.9 on the PATH, or install pyenv's or micromamba." >&2
        return 1
    fi
    micromamba create --yes --quiet --prefix "$PWD/$place-python" --channel conda-forge python=3.9 >&2
    echo "$place-python/bin/python"
}

if ! cmp -s requirements-oldest.txt $place/installed; then
    python=$(find_python)
    "$python" -m venv --clear $place
    $place/bin/pip install --quiet --disable-pip-version-check --only-binary :all: -r requirements-oldest.txt
    cp requirements-oldest.txt $place/installed
fi
$place/bin/python -m pytest "$@"
