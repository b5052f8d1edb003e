#!/usr/bin/env bash
# usage: tests/bench/speed.sh [MACHINE...]
# Times real time per core at each machine's prompt, with every frame drawn and encoded.
# With MASHZAL_CORPUS the original ROMs run, and Debian's MAME runs beside them if it is installed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
mame=$(PATH=$PATH:/usr/games command -v mame || true)
corpus=${MASHZAL_CORPUS:-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

declare -A drivers=([rk86]=radio86 [lviv]=lviv [pravetz-8a]=apple2e [orion-pro]=orionpro)
declare -A originals=(
    [rk86]="rom=rk86/mon32.bin font=rk86/sgr.bin"
    [lviv]="rom=lviv/lvov.rom"
    [pravetz-8a]="rom=pravetz-8a/Apple2e.rom disk-rom=pravetz-8a/DISK2.rom"
    [orion-pro]="rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin"
)

# Under the names that MAME 0.251 looks for.
lay_out_mame_roms() {
    local apple=$corpus/pravetz-8a
    mkdir -p "$scratch"/{radio86,lviv,orionpro,apple2e}
    cp "$corpus/rk86/mon32.bin" "$scratch/radio86/bios.rom"
    cp "$corpus/rk86/sgr.bin" "$scratch/radio86/radio86.fnt"
    cp "$corpus/lviv/lvov.rom" "$scratch/lviv/lviv.bin"
    cp "$corpus"/orion-pro/rom[12]-210.bin "$scratch/orionpro"
    head -c 8192 "$apple/Apple2e.rom" >"$scratch/apple2e/342-0135-b.64"
    tail -c 8192 "$apple/Apple2e.rom" >"$scratch/apple2e/342-0134-a.64"
    cp "$apple/Apple_IIe_Video_Unenhanced.bin" "$scratch/apple2e/342-0133-a.chr"
    cp "$apple/DISK2.rom" "$scratch/apple2e/341-0027-a.p5"
    cp "$apple"/*341-0028.bin "$scratch/apple2e/341-0028-a.rom"
    # It insists on the ROMs of the keyboard and of a speech chip, which a benchmark never uses.
    truncate -s 2048 "$scratch/apple2e/342-0132-c.e12"
    truncate -s 512 "$scratch/apple2e/sc01a.bin"
}

# mame_speed DRIVER: the median of three runs, as MAME itself reports it.
mame_speed() {
    local options=()
    [[ $1 != apple2e ]] || options=(-sl4 '')
    for _ in 1 2 3; do
        (cd "$scratch" && HOME=$scratch SDL_VIDEODRIVER=dummy timeout 120 \
            "$mame" "$1" "${options[@]}" -rompath "$scratch" -bench 60 2>/dev/null) |
            awk '/^Average speed/ { print $3 / 100 }'
    done | sort -n | sed -n 2p
}

cmake -S . -B build >/dev/null
cmake --build build --target bench_frames >/dev/null
if [[ -n $corpus && -n $mame ]]; then
    lay_out_mame_roms
else
    echo "MAME is skipped: it needs the package mame, and MASHZAL_CORPUS for its ROMs." >&2
    mame=
fi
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
