# shellcheck shell=bash
# Rewrite the manual's tables from those in the source
build_test reference bundled_plugins
plugins=(build/test/lib*/boardop/plugins)
grep -l '^<!-- table: ' docs/*.md plugins/*/README.md | while read -r page; do
    BOARDOP_PLUGIN_PATH=$PWD/${plugins[0]} \
        build/test/docs/man/reference markdown "$page" "$page"
done
