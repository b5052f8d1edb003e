#!/bin/sh
# usage: strict.sh OUTPUT COMMAND...
# Runs a tool that has no switch to make warnings errors. If it says anything, OUTPUT is removed.
output=$1
shift
if ! said=$("$@" 2>&1) || [ -n "$said" ]; then
    printf '%s\n' "$said" >&2
    rm -f "$output"
    exit 1
fi
