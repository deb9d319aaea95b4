# shellcheck shell=bash
# Measure against the targets and OLA, and print one table; names pick the files of tests/bench
need_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" ola iproute2 mosquitto python3-ephem
configure bench
compile bench bench

suites=("$@")
if ((${#suites[@]} == 0)); then
    suites=(console slow_line rules fades show playback patch disk growth history lines osc scale schedules sites)
fi

export BENCH_TABLE=$PWD/build/bench/table.md
printf '| %-45s | %-20s | %-34s | %-22s | %-3s |\n' Measure boardop Beside Target Met >"$BENCH_TABLE"
printf '|%s|%s|%s|%s|%s|\n' "$(printf -- '-%.0s' {1..47})" "$(printf -- '-%.0s' {1..22})" \
    "$(printf -- '-%.0s' {1..36})" "$(printf -- '-%.0s' {1..24})" ----- >>"$BENCH_TABLE"

status=0
for suite in "${suites[@]}"; do
    echo "Measuring: $suite"
    if ! build/bench/tests/bin/bench "$suite" >"build/bench/$suite.log" 2>&1; then
        cat "build/bench/$suite.log"
        status=1
    fi
done

echo
cat "$BENCH_TABLE"
exit "$status"
