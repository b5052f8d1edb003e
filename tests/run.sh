#!/usr/bin/env bash
# usage: tests/run.sh [STAGE...]
# Installs what is missing, builds, and runs the tests. The stages:
#   plain   all quick tests on an optimised build (the default)
#   asan    the same under AddressSanitizer and UndefinedBehaviorSanitizer
#   tsan    the tests that use threads, under ThreadSanitizer
#   lint    clang-format, clang-tidy, shellcheck, mypy, eslint, prettier and tsc
#   ci      those four together, with the browser tests only under the sanitizers
#   long    the exercisers and sweeps that take minutes
# MASHZAL_CORPUS and MASHZAL_VECTORS name folders of real software and of CPU test vectors.
# Without them the tests that need them say that they were skipped.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=deploy/packages.sh
source deploy/packages.sh
cores=$(nproc)

# build FOLDER SANITIZERS [TARGET]
build() {
    cmake -S . -B "$1" -DMASHZAL_TESTS=ON -DMASHZAL_WERROR=ON -DMASHZAL_SANITIZE="$2" \
        -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF --log-level=WARNING
    cmake --build "$1" -j "$cores" --target "${3:-all}"
}

# run_tests FOLDER [CTEST OPTION...]
run_tests() {
    ctest --test-dir "$@" -j "$((cores + 1))" --output-on-failure --no-tests=error
}

# own_files PATTERN...: the project's files with such names, each ended by a NUL.
own_files() {
    local pattern tests=(-false)
    for pattern; do tests+=(-o -name "$pattern"); done
    find . \( -path './build*' -o -name node_modules -o -name .git \) -prune -o \
        -type f \( "${tests[@]}" \) -print0
}

stage_plain() {
    build build ""
    run_tests build "$@"
}

stage_asan() {
    build build-asan address,undefined
    run_tests build-asan
}

stage_tsan() {
    build build-tsan thread threaded_tests
    # ThreadSanitizer cannot place its shadow memory under the wide address randomisation of newer kernels.
    setarch -R ctest --test-dir build-tsan -L threaded -j "$((cores + 1))" --output-on-failure --no-tests=error
}

stage_long() {
    build build ""
    run_tests build -C long -L long
}

stage_lint() {
    install_missing "${lint_packages[@]}"
    build build ""
    own_files '*.c' '*.h' | xargs -0 clang-format --dry-run --Werror
    own_files '*.sh' '*.bash' | xargs -0 shellcheck -x .ci/run deploy/debian/p*
    cmake --build build --target python_lint
    (cd clients/web && npm run --silent lint && npm run --silent check)
    own_files '*.c' | xargs -0 -n 8 -P "$cores" clang-tidy --quiet -p build 2>&1 |
        { grep -v ' warnings\? generated\.$' || true; }
}

# run_stage STAGE [CTEST OPTION...]
run_stage() {
    local started=$SECONDS
    "stage_$1" "${@:2}"
    echo "== $1 passed in $((SECONDS - started)) s"
}

stage_ci() {
    install_missing "${lint_packages[@]}"
    run_stage plain -LE browser
    # The linters take the CPU time in which the tests wait.
    nice -n 19 tests/run.sh lint >build/lint.log 2>&1 &
    local linters=$!
    run_stage tsan
    run_stage asan
    local status=0
    wait "$linters" || status=$?
    cat build/lint.log
    return "$status"
}

for stage in "${@:-plain}"; do
    if ! declare -F "stage_$stage" >/dev/null; then
        echo "There is no stage \"$stage\"; there are: plain, asan, tsan, lint, ci, long" >&2
        exit 2
    fi
done
install_missing "${build_packages[@]}" "${test_packages[@]}"
deploy/get-nats-server.sh >/dev/null ||
    echo "There is no nats-server 2.10 or later, so the tests that need one will be skipped." >&2
for stage in "${@:-plain}"; do
    run_stage "$stage"
done
