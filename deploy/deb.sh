#!/usr/bin/env bash
# usage: deploy/deb.sh [CMAKE OPTION...]
# Installs what is missing, and builds the Debian packages in build-deb/ with Debian's hardening flags.
# mashzal-viewer is among them if libsdl2-dev is installed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=deploy/packages.sh
source deploy/packages.sh

install_missing "${build_packages[@]}" "${deb_packages[@]}"

flags() { DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get "$1"; }
CFLAGS="$(flags CPPFLAGS) $(flags CFLAGS) -g0" LDFLAGS=$(flags LDFLAGS) \
    cmake -S . -B build-deb -DCMAKE_INSTALL_PREFIX=/usr -DMASHZAL_TESTS=OFF "$@"
cmake --build build-deb -j "$(nproc)" --target package
