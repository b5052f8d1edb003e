# shellcheck shell=bash disable=SC2154
# Sourced by speed.sh after mame.sh: MAME in real time behind TigerVNC, and one viewer of it.

declare -A screens=([rk86]=468x300 [pravetz-8a]=560x192)

# Starts a server on loopback, at a port and a display that are free. Sets $server, $port, $display.
start_vnc() {
    for _ in {1..20}; do
        port=$((20000 + RANDOM % 10000))
        exec {told}< <(exec timeout 120 Xtigervnc -displayfd 1 -geometry "$1" -depth 24 -nolisten tcp \
            -localhost -rfbport "$port" -SecurityTypes None 2>/dev/null)
        server=$!
        read -r -u "$told" display && return
    done
    return 1
}

# The smallest RFB viewer. It takes the server's own pixel format, asks for changes a hundred times
# a second, and copies what it is sent to its output, until the server goes.
view_vnc() {
    exec 3<>"/dev/tcp/127.0.0.1/$port"
    head -c 12 <&3
    printf 'RFB 003.008\n' >&3
    head -c 2 <&3
    printf '\x01' >&3 # no security
    head -c 4 <&3
    printf '\x01' >&3 # shared
    # Tight, CopyRect, compression level 2, a local cursor, LastRect. No JPEG, so it is lossless.
    printf '\x02\0\0\x05\0\0\0\x07\0\0\0\x01\xFF\xFF\xFF\x02\xFF\xFF\xFF\x11\xFF\xFF\xFF\x20' >&3
    cat <&3 &
    while printf '\x03\x01\0\0\0\0\x04\0\x04\0' >&3; do
        sleep 0.01
    done
}

# vnc_bytes SCENE GUEST_SECONDS: prints what the viewer is sent for each guest second.
vnc_bytes() {
    local screen=${screens[${1%-*}]} word before
    start_vnc "$screen"
    view_vnc >"$scratch/seen" 2>/dev/null &
    DISPLAY=:$display mame_video=x11 mame_scene "$1" "$2" -video soft -window -resolution "$screen" \
        -nokeepaspect -nofilter -skip_gameinfo |
        while read -r word _; do
            [[ $word != begin ]] || before=$(stat -c %s "$scratch/seen")
            [[ $word != end ]] || echo $((($(stat -c %s "$scratch/seen") - before) / $2))
        done
    kill "$server"
}
