# shellcheck shell=bash
# Redraw the README's pictures from the running demo
build_test picture

build/test/tests/bin/picture 150x42 \
    'await:7 online' \
    'keys::go\r:override Car park on --for 2h\r' \
    'wait:15' \
    'keys::goto 3.5\r' \
    'wait:4' \
    'keys:j' \
    docs/overview.svg \
    'keys::view Live\r' \
    'wait:1' \
    docs/live.svg
