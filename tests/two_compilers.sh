#!/usr/bin/env bash
# usage: tests/two_compilers.sh [SECONDS]
# Two players use each machine in real time, for 10 seconds unless given, while every core is busy.
# The replays must verify on builds from both gcc and clang. It needs both, and is no part of CI.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
seconds=${1:-10}
compilers=(gcc clang)
for compiler in "${compilers[@]}"; do
    cmake -S . -B "build-$compiler" -DCMAKE_C_COMPILER="$compiler" -DMASHZAL_WERROR=ON \
        -DMASHZAL_TESTS=OFF --log-level=WARNING
    cmake --build "build-$compiler" -j "$(nproc)" --target mashzald mashzal >/dev/null
done

unset MASHZAL_SERVER MASHZAL_TOKEN MASHZAL_SESSION
scratch=$(mktemp -d)
exec 3< <(exec build-gcc/bin/mashzald --listen 127.0.0.1:0 --data "$scratch/data" --quiet)
daemon=$!
trap 'kill "$daemon"; cat <&3; rm -rf "$scratch"' EXIT
read -r -u 3 line
mashzal=build-gcc/bin/mashzal

admin() {
    "$mashzal" --server "${line##* }" "$@"
}

# play LINK TEXT: types and writes to memory at whatever moments the host gets round to it.
play() {
    while ((SECONDS < end)); do
        "$mashzal" --server "$1" type "$2"
        "$mashzal" --server "$1" poke "$(printf %X $((0x5000 + RANDOM % 256)))" 55
        sleep "0.$((RANDOM % 4))"
    done
}

machines=(rk86 lviv pravetz-8a orion-pro)
end=$((SECONDS + seconds))
players=()
for ((core = 0; core < $(nproc); core++)); do
    timeout "$seconds" sha256sum /dev/zero &
done
for machine in "${machines[@]}"; do
    admin create "$machine" --name "$machine" >/dev/null
    for text in '\nD0\n' '12'; do
        link=$(admin --session "$machine" invite player)
        play "http${link##*http}" "$text" &
        players+=($!)
    done
done
for player in "${players[@]}"; do wait "$player"; done

for machine in "${machines[@]}"; do
    admin --session "$machine" replay "$scratch/$machine.mashplay" >/dev/null
    for compiler in "${compilers[@]}"; do
        printf '%-10s %-5s ' "$machine" "$compiler"
        PATH=$PWD/build-$compiler/bin:$PATH mashzal verify "$scratch/$machine.mashplay"
    done
done
