# shellcheck shell=bash disable=SC2034
# Sourced by the benchmarks. Sets $corpus, which may be empty, and each machine's ROMs within it.
corpus=${MASHZAL_CORPUS:+$(realpath "$MASHZAL_CORPUS")}
declare -A originals=(
    [rk86]="rom=rk86/mon32.bin font=rk86/sgr.bin"
    [lviv]="rom=lviv/lvov.rom"
    [pravetz-8a]="rom=pravetz-8a/Apple2e.rom disk-rom=pravetz-8a/DISK2.rom"
    [orion-pro]="rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin"
)
