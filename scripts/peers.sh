# shellcheck shell=bash
# Test against real outside programs; names pick the files of tests/peers, as in ssh
suites=("$@")
if ((${#suites[@]} == 0)); then
    for file in tests/peers/test_*.c; do
        file=${file#tests/peers/test_}
        suites+=("${file%.c}")
    done
fi

packages=()
for suite in "${suites[@]}"; do
    if [[ ! -f tests/peers/test_$suite.c ]]; then
        echo "dev: there is no tests/peers/test_$suite.c" >&2
        exit 2
    fi

    read -ra needed <<<"$(sed -n 's/^ \* Packages: //p' "tests/peers/test_$suite.c")"
    echo "Peers of $suite: ${needed[*]}"
    packages+=("${needed[@]}")
done

echo "Missing packages are installed. None of their services is started or enabled."
mapfile -t packages < <(printf '%s\n' "${packages[@]}" | sort -u)

# openssh-server enables itself for runit by a helper that need_packages cannot stand in for. This
# link is runit's own mark of a service that must stay disabled.
if [[ " ${packages[*]} " == *" openssh-server "* ]] && command -v apt-get >/dev/null &&
    ! is_installed openssh-server; then
    as_root mkdir -p /etc/runit/runsvdir/default
    as_root ln -sfn /etc/sv/ssh /etc/runit/runsvdir/default/.ssh
fi

need_packages "${packages[@]}"
build_test all test_peers

pattern=$(IFS='|' && echo "${suites[*]}")
run_tests -C peers -R "^peers\.($pattern)\$"
