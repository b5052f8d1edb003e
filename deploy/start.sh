#!/usr/bin/env bash
# usage: deploy/start.sh [DAEMON OPTIONS]
# Installs what is missing, builds, and starts the daemon, which prints its link.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=deploy/packages.sh
source "$root/deploy/packages.sh"

install_missing "${build_packages[@]}"

mkdir -p "$root/build"
log=$root/build/start.log
echo "Building in $root/build. The first time this takes a minute or two, and npm fetches" \
    "the packages that the page is built with." >&2
if ! { cmake -S "$root" -B "$root/build" &&
    cmake --build "$root/build" -j "$(nproc)" --target mashzald mashzal; } >"$log" 2>&1; then
    tail -n 30 "$log" >&2
    echo "The build failed. All of its output is in $log" >&2
    exit 1
fi

exec "$root/build/bin/mashzald" "$@"
