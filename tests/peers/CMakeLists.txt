# Tests against real outside programs. `./dev peers` installs those and runs these; neither the
# default build nor a plain CTest run includes them.
#
# To add one, write test_NAME.c on tests/harness, and give its opening comment a line that names
# the Debian packages that it needs:
#
#      * Packages: mosquitto openssl
#
# What it must link or build besides goes in NAME.cmake, which must also work without them.

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(test_peers EXCLUDE_FROM_ALL ${sources})
target_link_libraries(test_peers PRIVATE test_harness)

file(GLOB additions CONFIGURE_DEPENDS *.cmake)
foreach(addition IN LISTS additions)
    include(${addition})
endforeach()

list(FILTER sources INCLUDE REGEX "/test_[^/]*\\.c$")
foreach(source IN LISTS sources)
    string(REGEX REPLACE ".*/test_([^/]*)\\.c$" "\\1" suite ${source})
    add_test(NAME peers.${suite} CONFIGURATIONS peers COMMAND test_peers ${suite})
    set_tests_properties(peers.${suite} PROPERTIES TIMEOUT 300 SKIP_RETURN_CODE 77)
endforeach()
