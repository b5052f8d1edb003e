# shellcheck shell=bash disable=SC2034
# Sourced by the benchmarks that run Debian's MAME beside Mashzal, from the project's root.
# Sets $scratch, which goes at exit, and $mame, which is empty if MAME cannot run.
source tests/bench/originals.sh
mame=$(PATH=$PATH:/usr/games command -v mame || true)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

declare -A drivers=([rk86]=radio86 [lviv]=lviv [pravetz-8a]=apple2e [orion-pro]=orionpro)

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

# run_mame DRIVER OPTION...: on $DISPLAY if $mame_video is x11, and else without a window.
run_mame() {
    local cards=()
    [[ $1 != apple2e ]] || cards=(-sl4 '')
    (cd "$scratch" && HOME=$scratch SDL_VIDEODRIVER=${mame_video:-dummy} timeout 120 \
        "$mame" "$@" "${cards[@]}" -rompath "$scratch" 2>/dev/null)
}

# mame_scene SCENE GUEST_SECONDS OPTION...: see scene.lua. The screen goes to $scratch/last.png.
mame_scene() {
    local script=$PWD/tests/bench/scenes/$1.mz driver=${drivers[${1%-*}]} cards=()
    # With its disk card and no disk, an Apple never comes to the prompt.
    [[ $1 != pravetz-8a-prompt ]] || cards=(-sl6 '')
    SCENE=$script GUEST_SECONDS=$2 MASHZAL_CORPUS=$corpus run_mame "$driver" "${cards[@]}" "${@:3}" \
        -sound none -seconds_to_run 200 -snapshot_directory "$scratch" \
        -autoboot_delay 0 -autoboot_script "$PWD/tests/bench/scene.lua"
}

if [[ -n $corpus && -n $mame ]]; then
    lay_out_mame_roms
else
    echo "MAME is skipped: it needs the package mame, and MASHZAL_CORPUS for its ROMs." >&2
    mame=
fi
