#!/usr/bin/env bash
# Fails when two of the libraries below a folder define one symbol. The linker would take either
# in silence.
set -euo pipefail

symbols=$(find "$1" -name 'libboardop_*.a' -exec nm --extern-only --defined-only {} + |
    awk '$2 ~ /^[BDRT]$/ && $3 !~ /^__/ { print $3 }' | sort)
twice=$(uniq -d <<<"$symbols")

if [[ -z $symbols || -n $twice ]]; then
    echo "Defined twice: ${twice:-no library was found}"
    exit 1
fi
