# shellcheck shell=bash
# The build trees under build/, and the packages that each needs.

BUILD_PACKAGES=(gcc libc6-dev cmake ninja-build pkg-config
    libncurses-dev libinih-dev libuv1-dev libjansson-dev libcsv-dev libmosquitto-dev libssl-dev
    libexpat1-dev
    libsqlite3-dev libical-dev libarchive-dev tzdata liblo-dev)
TEST_PACKAGES=(g++ make libcunit1-dev libvterm-dev iproute2 ncurses-term curl)

# configure TREE [CMAKE_OPTION...]
configure() {
    local tree=$1
    shift
    cmake -S . -B "build/$tree" -G Ninja --log-level=WARNING "$@" >/dev/null
}

# compile TREE [TARGET...]: a log has no use for a line of progress for every file.
compile() {
    local tree=$1
    shift
    echo "Building in build/$tree"
    if [[ -t 1 ]]; then
        ninja -C "build/$tree" "$@"
    else
        ninja -C "build/$tree" "$@" | sed -E '/^(\[[0-9]+\/[0-9]+\]|ninja: (Entering|no work))/d'
    fi
}

# build/release is what users run.
build_release() {
    need_packages "${BUILD_PACKAGES[@]}"
    configure release -DBUILD_TESTING=OFF
    compile release "$@"
}

# build/test has the tests and the sanitizers. It is not optimised, which halves the time to build
# it. Warnings are errors only on request, since each new compiler brings new ones.
configure_test() {
    need_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
    configure test -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG=-g -DBOARDOP_SANITIZE=ON \
        -DBOARDOP_WERROR="${BOARDOP_WERROR:-OFF}"
}

# shellcheck disable=SC2120 # the commands pass targets
build_test() {
    configure_test
    compile test "$@"
}

# run_tests [CTEST_OPTION...]: then lists the skipped tests, of which CTest knows only whole suites.
# Many tests spend their time waiting for other processes, so more of them run than there are cores.
run_tests() {
    local status=0

    ctest --test-dir build/test --parallel "$(($(nproc) * 2))" --output-on-failure \
        --no-tests=error "$@" || status=$?
    grep -sh '^SKIPPED ' build/test/Testing/Temporary/LastTest.log || true
    return "$status"
}
