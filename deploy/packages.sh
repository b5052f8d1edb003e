# shellcheck shell=bash
# What Mashzal needs from Debian 12, for deploy/start.sh and tests/run.sh to source.
# NAME:COMMAND is a package that is not needed if that command is there from elsewhere.

# shellcheck disable=SC2034
build_packages=(
    gcc libc6-dev make cmake pkg-config ca-certificates
    libuv1-dev libwebsockets-dev libwebsockets-evlib-uv libcap-dev libssl-dev
    libprotobuf-c-dev protobuf-c-compiler protobuf-compiler
    libzstd-dev zlib1g-dev libarchive-dev libsndfile1-dev libpng-dev libicu-dev
    libsodium-dev libinih-dev libsqlite3-dev libxxhash-dev libgif-dev libnats-dev
    libjansson-dev pasmo cc65 nodejs:node npm:npm
)
# shellcheck disable=SC2034
deb_packages=(dpkg-dev file)
# shellcheck disable=SC2034
test_packages=(
    "${deb_packages[@]}" systemd groff-base strace docker-compose
    python3-websockets python3-protobuf python3-yaml python3-kubernetes python3-polib
    libcmocka-dev chromium firefox-esr fonts-dejavu-core cpmtools binutils
    libsdl2-dev xvfb xdotool xclip
    curl openssl nginx prometheus:promtool nats-server
)
# shellcheck disable=SC2034
lint_packages=(clang-format clang-tidy shellcheck mypy python3-typeshed)

# The tests start these programs themselves. Debian would also run each as a service.
service_packages=(nginx nats-server prometheus)

# install_quietly POLICY SERVICES PACKAGE...: as root, installs the packages so that the services,
# a list of words, start neither now nor at boot. POLICY is where Debian asks before it starts one.
install_quietly() (
    local policy=$1 services=$2 service status=0
    shift 2
    if [[ $services && ! -e $policy ]]; then
        trap 'rm -f "$policy"' EXIT
        # shellcheck disable=SC2016
        printf '#!/bin/sh\nfor word; do case ${word%%.service} in %s) exit 101 ;; esac; done\n' \
            "${services// /|}" >"$policy"
        chmod +x "$policy"
    fi
    apt-get update -qq || exit
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" || status=$?
    for service in $services; do
        # The host may have a policy of its own, which has let the service start.
        if [[ -d /run/systemd/system ]]; then
            systemctl disable --now "$service"
        else
            update-rc.d "$service" disable
        fi 2>/dev/null || true
    done
    exit "$status"
)

# install_missing PACKAGE...: says what is missing and installs it, as root or through sudo.
install_missing() {
    local entry missing=() services=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. The build needs the likes of: ${*%%:*}" >&2
        return 0
    fi
    for entry; do
        [[ $entry == *:* ]] && command -v "${entry#*:}" >/dev/null && continue
        [[ $(dpkg-query -W -f '${db:Status-Status}' "${entry%%:*}" 2>/dev/null) == installed* ]] ||
            missing+=("${entry%%:*}")
    done
    ((${#missing[@]})) || return 0
    echo "Installing with apt-get: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "That needs root, and sudo is not installed. Run this as root, then try again:" >&2
            echo "    apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    for entry in "${service_packages[@]}"; do
        if [[ " ${missing[*]} " == *" $entry "* ]]; then services+=("$entry"); fi
    done
    "${as_root[@]}" bash -c "$(declare -f install_quietly)"'; install_quietly "$@"' install \
        /usr/sbin/policy-rc.d "${services[*]}" "${missing[@]}" >&2 </dev/null
}
