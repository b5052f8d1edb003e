#!/usr/bin/env bash
# usage: tests/bench/farm.sh [MACHINE...]
# Times `mashzal run` on a script of 10 guest seconds, start-up included, against MAME's -bench 10.
# Then runs 100 and 1,000 scripts with -j 2, and gives the peak memory of client and daemon.
# With MASHZAL_CORPUS the original ROMs run, and Debian's MAME runs beside them if it is installed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/bench/mame.sh
unset MASHZAL_SERVER MASHZAL_TOKEN MASHZAL_SESSION
mashzal=$PWD/build/bin/mashzal

now() { echo "${EPOCHREALTIME/[.,]/}"; }

# median_time RUNS COMMAND...: microseconds on the wall clock. A failure ends the benchmark.
median_time() {
    local runs=$1 start
    shift
    for ((i = 0; i < runs; i++)); do
        start=$(now)
        "$@" >/dev/null || exit
        echo $(($(now) - start))
    done | sort -n | sed -n "$((runs / 2 + 1))p"
}

time_one_script() {
    local roms='' ours peer=''
    [[ -z $corpus ]] || roms=${originals[$1]//=/=$corpus/}
    printf 'machine %s %s\nwait 10s\ntext\n' "$1" "$roms" >"$scratch/one.mz"
    ours=$(median_time 9 "$mashzal" run "$scratch/one.mz")
    [[ -z $mame ]] || peer=$(median_time 3 run_mame "${drivers[$1]}" -bench 10)
    awk -v machine="$1" -v ours="$ours" -v peer="$peer" 'BEGIN {
        printf "%-12s %10.1f", machine, ours / 1000
        if (peer) printf " %10.1f %8.3f  %s", peer / 1000, ours / peer, ours < peer / 10 ? "met" : "MISSED"
        print "" }'
}

peak_kib() { awk '/^VmHWM/ { print $2 }' "/proc/$1/status"; }

# Both are read while the last script, which comes through a pipe, holds the run open.
run_many() {
    local count=$1 folder=$scratch/many$1 start client keeper daemon peaks
    shift
    local machines=("$@")
    mkdir "$folder"
    for ((i = 0; i < count; i++)); do
        printf 'machine %s\nwait 1s\npoke 8000 %X\nhash\n' "${machines[i % $#]}" $((i % 256)) >"$folder/$i.mz"
    done
    mkfifo "$folder.last"
    start=$(now)
    "$mashzal" run -j 2 --junit "$folder.xml" "$folder" "$folder.last" >/dev/null 2>"$folder.log" &
    client=$!
    until (($(grep -c '^passed \|^FAILED \|^ERROR ' "$folder.log") >= count)); do
        kill -0 "$client"
        sleep 0.1
    done
    keeper=$(pgrep -P "$client")
    daemon=$(pgrep -P "$keeper")
    peaks="$(peak_kib "$client") $(peak_kib "$daemon")"
    echo "machine $1" >"$folder.last"
    wait "$client"
    awk -v count="$count" -v time=$(($(now) - start)) \
        '{ printf "%-12d %10.1f %12d %12d\n", count, time / 1e6, $1, $2 }' <<<"$peaks"
}

cmake -S . -B build >/dev/null
cmake --build build --target mashzal mashzald >/dev/null
(($#)) || set -- rk86 lviv pravetz-8a orion-pro
printf '%-12s %10s %10s %8s  %s\n' machine 'mashzal ms' 'MAME ms' share 'under a tenth'
for machine; do
    time_one_script "$machine"
done
printf '\n%-12s %10s %12s %12s\n' scripts seconds 'client KiB' 'daemon KiB'
run_many 100 "$@"
run_many 1000 "$@"
