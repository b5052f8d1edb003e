#!/usr/bin/env bash
# usage: deploy/get-nats-server.sh [FOLDER]
# Provides nats-server 2.10 or later as FOLDER/nats-server (build-nats), and prints that path.
# If none is installed, it unpacks Debian 13's package, from the mirror that apt already uses and
# checked against Debian's keys. It needs no root, and changes nothing outside FOLDER.
set -euo pipefail
folder=${1:-$(dirname "${BASH_SOURCE[0]}")/../build-nats}
mkdir -p "$folder"
folder=$(cd "$folder" && pwd)
program=$folder/nats-server

is_recent() {
    local version
    version=$("$1" --version 2>/dev/null) &&
        printf '%s\n' 2.10 "${version##*v}" | sort --version-sort --check=quiet
}

unpack_from_debian_13() {
    local mirror options=(
        -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o Acquire::Languages=none
        -o "APT::Sandbox::User=$(id -un)" -c "$work/apt.conf"
    )
    # A repository's label is only known once apt has fetched its lists.
    # shellcheck disable=SC2016
    mirror=$({
        apt-get indextargets --format '$(REPO_URI)' 'Label: Debian'
        apt-get indextargets --format '$(REPO_URI)' --no-release-info 'Release: bookworm'
    } | sed -n 1p)
    if [[ -z $mirror ]]; then
        echo "apt knows no Debian mirror; install nats-server 2.10 or later yourself" >&2
        return 1
    fi
    mkdir -p "$work/lists/partial" "$work/cache"
    # The system's hooks would act on the system's lists and caches.
    printf '#clear APT::Update::%s;\n' Pre-Invoke Post-Invoke Post-Invoke-Success >"$work/apt.conf"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" \
        >"$work/sources.list"
    echo "Unpacking Debian 13's nats-server into $folder" >&2
    apt-get "${options[@]}" update >&2
    (cd "$work" && apt-get "${options[@]}" download nats-server/trixie >&2)
    dpkg-deb --extract "$work"/nats-server_*.deb "$work/package"
    mv "$work/package/usr/sbin/nats-server" "$program"
}

if ! is_recent "$program"; then
    installed=$(PATH=$PATH:/usr/sbin command -v nats-server || true)
    if is_recent "$installed"; then
        ln -sf "$installed" "$program"
    else
        work=$(mktemp -d "$folder/apt.XXXXXX")
        trap 'rm -rf "$work"' EXIT
        unpack_from_debian_13
        is_recent "$program"
    fi
fi
echo "$program"
