#!/bin/sh
# usage: make.sh PROGRAM TEMPLATE PAGE
# Writes PAGE.gz: the manual page TEMPLATE, with the program's own help in place of the line @HELP@.
set -eu
program=$1 template=$2 page=$3
to_roff() { awk "$@" -f "$(dirname "$0")/help.awk"; }

help=$("$program" --help)
commands=$(printf '%s\n' "$help" | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\).*/\1/p')
{
    echo ".TH $(basename "$program" | tr '[:lower:]' '[:upper:]') 1 \"\" \"$("$program" --version)\""
    sed '/^@HELP@$/,$d' "$template"
    printf '%s\n' "$help" | to_roff
    [ -z "$commands" ] || echo '.SH THE COMMANDS IN DETAIL'
    for command in $commands; do "$program" help "$command"; done | to_roff -v details=1
    sed '1,/^@HELP@$/d' "$template"
} >"$page"
gzip -9nf "$page"
