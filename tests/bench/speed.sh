#!/usr/bin/env bash
# usage: tests/bench/speed.sh [MACHINE...]
# Times real time per core at each machine's prompt, with every frame drawn and encoded.
# With MASHZAL_CORPUS the original ROMs run, and Debian's MAME runs beside them if it is installed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/bench/mame.sh

# mame_speed DRIVER: the median of three runs, as MAME itself reports it.
mame_speed() {
    for _ in 1 2 3; do
        mame_bench "$1" 60 | awk '/^Average speed/ { print $3 / 100 }'
    done | sort -n | sed -n 2p
}

cmake -S . -B build >/dev/null
cmake --build build --target bench_frames >/dev/null
(($#)) || set -- rk86 lviv pravetz-8a orion-pro
printf '%-12s %12s %8s %8s %8s\n' machine 'x real time' bytes/s MAME ratio
for machine; do
    figures=$(build/tests/bin/bench_frames "$machine" "${corpus:+${originals[$machine]}}")
    peer=${mame:+$(mame_speed "${drivers[$machine]}")}
    awk -v machine="$machine" -v peer="$peer" '{
        printf "%-12s %12d %8d", machine, $1, $2
        if (peer) printf " %8.1f %8.1f", peer, $1 / peer
        print "" }' <<<"$figures"
done
