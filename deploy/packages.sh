# shellcheck shell=bash
# What Mashzal needs from Debian 12, for deploy/start.sh and tests/run.sh to source.
# NAME:COMMAND is a package that is not needed if that command is there from elsewhere.

# shellcheck disable=SC2034
build_packages=(
    gcc libc6-dev make cmake pkg-config ca-certificates
    libuv1-dev libwebsockets-dev libwebsockets-evlib-uv libcap-dev libssl-dev
    libprotobuf-c-dev protobuf-c-compiler protobuf-compiler
    libzstd-dev zlib1g-dev libarchive-dev libsndfile1-dev libpng-dev
    libsodium-dev libinih-dev libsqlite3-dev libxxhash-dev libgif-dev
    pasmo cc65 nodejs:node npm:npm
)
# shellcheck disable=SC2034
test_packages=(
    libcmocka-dev chromium fonts-dejavu-core cpmtools binutils
    libsdl2-dev xvfb xdotool xclip
)
# shellcheck disable=SC2034
lint_packages=(clang-format clang-tidy shellcheck)

# install_missing PACKAGE...: says what is missing and installs it, as root or through sudo.
install_missing() {
    local entry missing=() as_root=()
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
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}
