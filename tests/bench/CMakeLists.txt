# The benchmarks. `./dev bench` builds them without sanitizers and runs them; CTest never does.
file(GLOB sources CONFIGURE_DEPENDS *.c)
find_package(Threads REQUIRED)

add_executable(bench EXCLUDE_FROM_ALL ${sources} ../peers/broker.c ../peers/campus.c)
target_link_libraries(bench PRIVATE test_emulator test_harness test_ola boardop_engine_history
                                    Threads::Threads)

add_executable(bare_relay EXCLUDE_FROM_ALL bare/relay.c)
target_compile_definitions(bench PRIVATE BARE_RELAY="$<TARGET_FILE:bare_relay>")
add_dependencies(bench bare_relay)

add_library(slow_sync MODULE EXCLUDE_FROM_ALL shim/slow_sync.c)
target_compile_definitions(bench PRIVATE SLOW_SYNC="$<TARGET_FILE:slow_sync>")
add_dependencies(bench slow_sync)

foreach(bridge boardop-bridge boardop-osc)
    if(TARGET ${bridge})
        add_dependencies(bench ${bridge})
    endif()
endforeach()
