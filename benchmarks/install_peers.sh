#!/bin/sh
# Install the peers that the benchmarks run beside, each outside the plugin's environment.
# With the argument "pycsep", install that one alone: the tests have it read the exported forecasts.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
peers=${SEISMORISK_PEERS:-$root/.venv-peers}
"$root/scripts/install.sh" python3-venv

environment() {
    name=$1
    shift
    [ ! -f "$peers/$name/ready" ] || return 0
    /usr/bin/python3 -m venv "$peers/$name"
    "$peers/$name/bin/pip" install --quiet "$@"
    [ "$name" != openquake ] || "$peers/$name/bin/pip" install --quiet --no-deps openquake.engine==3.26.2
    touch "$peers/$name/ready"
}
environment pycsep pycsep==0.8.0
[ "${1:-}" != pycsep ] || exit 0

"$root/scripts/install.sh" r-cran-spatstat r-cran-evd r-cran-jsonlite
environment openquake -r "$root/benchmarks/peers/requirements-openquake.txt"
environment seismostats seismostats==1.0.1
