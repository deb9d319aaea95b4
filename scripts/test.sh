# shellcheck shell=bash
# Build with sanitizers, and run the tests: all, or those named, as in engine or e2e.demo
#
# Whatever follows the names goes to ctest, as in --repeat until-fail:5.
names=()
while (($# > 0)) && [[ $1 != -* ]]; do
    names+=("$1")
    shift
done

configure_test
targets=()
if ((${#names[@]} > 0)); then
    set -- -R "^($(IFS='|' && echo "${names[*]}"))(\\.|\$)" "$@"
    mapfile -t targets < <(ctest --test-dir build/test --print-labels "$@" | sed -n 's/^  //p')
    if ((${#targets[@]} == 0)); then
        echo "dev: no test is named ${names[*]}; ./dev test -N lists them" >&2
        exit 2
    fi
fi

compile test "${targets[@]}"
run_tests "$@"
