#!/bin/sh
# Install the peers that the benchmarks run beside, each outside the plugin's environment.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
peers=${SEISMORISK_PEERS:-$root/.venv-peers}
"$root/scripts/install.sh" python3-venv r-cran-spatstat r-cran-evd r-cran-jsonlite

environment() {
    name=$1
    shift
    [ ! -f "$peers/$name/ready" ] || return 0
    /usr/bin/python3 -m venv "$peers/$name"
    "$peers/$name/bin/pip" install --quiet "$@"
    [ "$name" != openquake ] || "$peers/$name/bin/pip" install --quiet --no-deps openquake.engine==3.26.2
    touch "$peers/$name/ready"
}
environment openquake -r "$root/benchmarks/peers/requirements-openquake.txt"
environment seismostats seismostats==1.0.1
environment pycsep pycsep
