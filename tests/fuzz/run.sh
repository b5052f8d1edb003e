#!/usr/bin/env bash
# usage: tests/fuzz/run.sh SECONDS [TARGET...]
# Fuzzes each target for that long under ASan and UBSan. What breaks one lands in tests/fuzz/finds/,
# where the tests replay it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=deploy/packages.sh
source deploy/packages.sh
seconds=${1:?usage: tests/fuzz/run.sh SECONDS [TARGET...]}
shift
(($#)) || set -- media state snapshot replay journal guest tick rpc script config text assembly \
    symbols record http cluster

install_missing "${build_packages[@]}" libcmocka-dev nats-server clang libclang-rt-14-dev
cmake -S . -B build-fuzz -DCMAKE_C_COMPILER=clang -DMASHZAL_FUZZ=ON -DMASHZAL_SANITIZE=address,undefined
cmake --build build-fuzz -j "$(nproc)" --target fuzzer
for target; do
    mkdir -p "build-fuzz/corpus/$target" tests/fuzz/finds
    CMOCKA_TEST_ABORT=1 FUZZ_TARGET=$target build-fuzz/tests/bin/fuzzer -max_total_time="$seconds" \
        -timeout=120 -close_fd_mask=2 -detect_leaks=0 -entropic_scale_per_exec_time=1 \
        -artifact_prefix="tests/fuzz/finds/$target-" "build-fuzz/corpus/$target/"
done
