#!/usr/bin/env bash
# usage: tests/bench/scenes.sh FOLDER SCENE...
# Plays each script of tests/bench/scenes, and saves the machine as FOLDER/SCENE.snap. With
# MASHZAL_CORPUS the original ROMs run; a game needs it. For `bench_load`, SCENE may be a machine,
# which stands for its game.
set -euo pipefail
folder=$(realpath "$1")
shift
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/bench/originals.sh
unset MASHZAL_SERVER MASHZAL_TOKEN MASHZAL_SESSION
mashzal=$PWD/build/bin/mashzal

for scene; do
    script=tests/bench/scenes/$scene.mz
    [[ -f $script ]] || script=tests/bench/scenes/$scene-game.mz
    machine=$(awk '$1 == "machine" { print $2 }' "$script")
    sed -e "s|^machine .*|& ${corpus:+${originals[$machine]}}|" -e "\$a save \"$folder/$scene.snap\"" \
        "$script" | (cd "${corpus:-.}" && "$mashzal" run - >/dev/null)
done
