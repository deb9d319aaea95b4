# shellcheck shell=bash
# Type-check the source for a 32-bit machine, such as a Raspberry Pi with a 32-bit system
#
# It repeats the test build's compiler commands with -m32. Nothing is linked, so it needs no 32-bit
# libraries but the C library's headers.
if [[ $(uname -m) != x86_64 ]]; then
    echo "check32: skipped, since -m32 needs an x86-64 machine"
    exit 0
fi

need_packages libc6-dev-i386
configure_test
cd build/test || exit

flags="-m32 -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 -fsyntax-only -Werror"
flags+=" -idirafter /usr/include/$(cc -print-multiarch)"
ninja -t commands boardop boardop-bridge boardop-calendar boardop-osc boardop_fake bundled_plugins abi_layout abi_layout_1_0 |
    sed -n "s| -MD .* -c | $flags |p" |
    xargs -d '\n' -n 1 -P "$(nproc)" sh -c
