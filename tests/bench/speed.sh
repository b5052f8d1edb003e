#!/usr/bin/env bash
# usage: tests/bench/speed.sh [SCENE...]
# For the scripts in tests/bench/scenes, measures the guest seconds that follow:
#   - times real time by CPU time, with every frame drawn, encoded and packed, beside MAME's, which
#     draws its frames and neither shows nor sends them;
#   - bytes a second to a viewer, beside TigerVNC's with MAME behind it. Ours are the websocket's
#     frames, whole, with sound; both leave out TCP's headers and the first picture.
# The peers and the games need MASHZAL_CORPUS. The last screens of both sides go to build/bench/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/bench/mame.sh
source tests/bench/vnc.sh
seconds=10
pictures=build/bench

# ours SCENE GUEST_SECONDS [PNG]: times real time, bytes a second and KiB of memory.
ours() {
    [[ -f $scratch/$1.snap ]] || tests/bench/scenes.sh "$scratch" "$1"
    build/tests/bin/bench_frames "$scratch/$1.snap" "${@:2}"
}

mame_speed() {
    for _ in 1 2 3; do
        mame_scene "$1" $seconds -video none -nothrottle -numprocessors 1 |
            awk -v seconds=$seconds '$1 == "end" { print seconds / $2 }'
    done | sort -n | sed -n 2p
    cp "$scratch/last.png" "$pictures/$1-mame.png"
}

time_scene() {
    local figures peer target=15
    [[ $1 != orion-pro-* ]] || target=8
    figures=$(ours "$1" $seconds "$pictures/$1.png")
    peer=${mame:+$(mame_speed "$1")}
    awk -v scene="$1" -v peer="$peer" -v target=$target '{
        printf "%-18s %8d %12d", scene, $3, $1
        if (peer) printf " %8.1f %8.1f %8d  %s", peer, $1 / peer, target, ($1 / peer >= target ? "met" : "MISSED")
        print "" }' <<<"$figures"
}

view_scene() {
    local figures peer=''
    figures=$(ours "$1" $seconds)
    [[ -z $mame ]] || ! command -v Xtigervnc >/dev/null || peer=$(vnc_bytes "$1" $seconds)
    awk -v scene="$1" -v peer="$peer" '{
        printf "%-18s %8d", scene, $2
        if (peer) printf " %12d %8.2f %8.2f  %s", peer, $2 / peer, 0.5, ($2 <= peer / 2 ? "met" : "MISSED")
        print "" }' <<<"$figures"
}

# for_scenes FUNCTION SCENE...: for those that are asked for, and can run.
for_scenes() {
    for scene in "${@:2}"; do
        [[ $scene != *-game || -n $corpus ]] || continue
        [[ -n $asked && " $asked " != *" $scene "* ]] || "$1" "$scene"
    done
}

asked=$*
cmake -S . -B build >/dev/null
cmake --build build --target bench_frames mashzal mashzald >/dev/null
mkdir -p $pictures
printf '%-18s %8s %12s %8s %8s %8s\n' scene KiB 'x real time' MAME ratio target
for_scenes time_scene {rk86,lviv,pravetz-8a,orion-pro}-{prompt,game}
printf '\n%-18s %8s %12s %8s %8s\n' scene bytes/s TigerVNC share target
for_scenes view_scene rk86-prompt rk86-dump pravetz-8a-game
