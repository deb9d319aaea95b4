# shellcheck shell=bash
# Redraw the README's pictures from the running demo
build_test picture

build/test/tests/bin/picture 150x42 \
    'await:7 online' \
    'keys::go\r:override Car park on --for 2h\r' \
    'wait:12' \
    'keys::goto 3.5\r' \
    'wait:9' \
    'keys::go\r' \
    'wait:3' \
    'keys:j' \
    docs/overview.svg

build/test/tests/bin/picture 150x32 \
    'await:7 online' \
    'keys::goto 3.5\r:view Live\r' \
    'wait:9' \
    'keys::sub set party full\r/Par centre\r ' \
    'wait:2' \
    docs/live.svg
