#!/usr/bin/env bash
# usage: deploy/cluster.sh [--folder DIR] [--port FIRST] [DAEMON OPTIONS]
# Starts NATS and three nodes on loopback, and prints an admin link for each. Ctrl-C stops them all.
# The nodes listen from port FIRST on (8086; 0 takes free ones). Data and logs stay in DIR
# (build/cluster). MASHZAL_PROGRAMS names a folder with mashzald, in place of building it.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$root/build-nats:$PATH:/usr/sbin
folder=$root/build/cluster port=8086
while [[ ${1-} == --folder || ${1-} == --port ]]; do
    declare "${1#--}=${2:?$1 needs a value}"
    shift 2
done

if [[ -z ${MASHZAL_PROGRAMS-} ]]; then
    # shellcheck source=deploy/packages.sh
    source "$root/deploy/packages.sh"
    "$root/deploy/start.sh" --version >&2
    "$root/deploy/get-nats-server.sh" >/dev/null || install_missing nats-server:nats-server
fi

nats='' nodes=()
# The nodes go first, since they need NATS to save their sessions.
stop() {
    trap '' INT TERM HUP
    if ((${#nodes[@]})); then
        kill "${nodes[@]}" 2>/dev/null || true
        wait "${nodes[@]}" || true
    fi
    kill "$nats" 2>/dev/null || true
    wait
}
trap stop EXIT
trap 'exit 0' INT TERM HUP

# await PID LOG PATTERN: prints the first match in the log, or the log if the process ends first.
await() {
    until grep -o -m 1 "$3" "$2"; do
        kill -0 "$1" 2>/dev/null || { cat "$2" >&2 && return 1; }
        sleep 0.05
    done
}

mkdir -p "$folder"
umask 077
: >"$folder/nats.log"
# Releases before 2.10 cannot flush each write to disk, and refuse the setting.
echo 'jetstream { sync_interval: always }' >"$folder/nats.conf"
nats-server -t -c "$folder/nats.conf" &>/dev/null || echo 'jetstream {}' >"$folder/nats.conf"
# Each has a session of its own, so that Ctrl-C reaches only this script.
setsid nats-server -c "$folder/nats.conf" --jetstream --store_dir "$folder/nats" \
    --addr 127.0.0.1 --port -1 >>"$folder/nats.log" 2>&1 &
nats=$!
address=$(await "$nats" "$folder/nats.log" 'client connections on .*')

for number in 1 2 3; do
    log=$folder/node-$number.log
    : >"$log"
    setsid "${MASHZAL_PROGRAMS:-$root/build/bin}/mashzald" --cluster "nats://${address##* }" \
        --listen "127.0.0.1:$((port ? port + number - 1 : 0))" --data "$folder/node-$number" "$@" \
        >>"$log" 2>&1 &
    nodes+=($!)
    link=$(await $! "$log" 'http.*#token=.*')
    echo "Node $number, process $!: $link"
done
echo "Logs are in $folder. Try kill, kill -9 or kill -STOP on a node. Ctrl-C stops them all." >&2
wait "$nats"
