# One program for each parser. With BOARDOP_FUZZ, which `./dev fuzz` sets, it is a libFuzzer target.
# Otherwise it replays the seeds and kept findings in inputs/NAME, as the test fuzz.NAME.

option(BOARDOP_FUZZ "Link the fuzz targets with libFuzzer; needs clang" OFF)

add_library(fuzz_support OBJECT support/fuzz.c support/script.c)
target_include_directories(fuzz_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_support PUBLIC boardop_model)

add_library(fuzz_replay OBJECT support/replay.c)
target_link_libraries(fuzz_replay PRIVATE fuzz_support)

add_library(fuzz_budget OBJECT support/budget.c)
target_link_libraries(fuzz_budget PRIVATE fuzz_support)

add_library(fuzz_box OBJECT support/box.c)
target_link_libraries(fuzz_box PUBLIC fuzz_support test_fixture)
set(engine_libraries fuzz_box test_fixture test_clocks)

add_library(fuzz_plugin OBJECT targets/plugin.c support/wire.c)
target_include_directories(fuzz_plugin PRIVATE ${PROJECT_SOURCE_DIR}/app/kit)
target_link_libraries(fuzz_plugin PUBLIC fuzz_support boardop_fake boardop_author boardop_language)
target_link_options(fuzz_plugin INTERFACE LINKER:--wrap=exchange_answer)

add_custom_target(fuzzers)

function(boardop_add_fuzzer name)
    cmake_parse_arguments(PARSE_ARGV 1 fuzzer "" "" "SOURCES;LIBRARIES")
    add_executable(fuzz_${name} ${fuzzer_SOURCES})
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support ${fuzzer_LIBRARIES})
    add_dependencies(fuzzers fuzz_${name})

    if(BOARDOP_FUZZ)
        target_link_libraries(fuzz_${name} PRIVATE fuzz_budget)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
        boardop_add_test(fuzz.${name} fuzz_${name}
                         fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/inputs/${name})
    endif()
endfunction()

boardop_add_fuzzer(archive SOURCES targets/archive.c LIBRARIES boardop_archive)
boardop_add_fuzzer(binding SOURCES targets/binding.c ../app/sample/sample.c
                   LIBRARIES boardop_language)
boardop_add_fuzzer(bridge SOURCES targets/bridge.c ../app/sample/sample.c
                   LIBRARIES boardop_gateway)
boardop_add_fuzzer(calendar SOURCES targets/calendar.c LIBRARIES boardop_ical)
boardop_add_fuzzer(capture SOURCES targets/capture.c LIBRARIES boardop_author template_objects)
boardop_add_fuzzer(condition SOURCES targets/condition.c ../app/sample/sample.c
                   LIBRARIES boardop_language)
boardop_add_fuzzer(csv SOURCES targets/csv.c LIBRARIES boardop_config)
boardop_add_fuzzer(driver SOURCES targets/driver.c LIBRARIES ${engine_libraries})
boardop_add_fuzzer(grammar SOURCES targets/grammar.c ../app/sample/sample.c
                   LIBRARIES boardop_language)
boardop_add_fuzzer(keys SOURCES targets/keys.c LIBRARIES boardop_console)
if(TARGET boardop_osc)
    boardop_add_fuzzer(osc SOURCES targets/osc.c ../app/sample/sample.c LIBRARIES boardop_osc)
endif()
boardop_add_fuzzer(period SOURCES targets/period.c LIBRARIES boardop_language)
boardop_add_fuzzer(profile SOURCES targets/profile.c LIBRARIES boardop_profile)
boardop_add_fuzzer(requests SOURCES targets/requests.c LIBRARIES ${engine_libraries})
boardop_add_fuzzer(show SOURCES targets/show.c LIBRARIES boardop_engine)
boardop_add_fuzzer(site SOURCES targets/site.c LIBRARIES ${engine_libraries})
boardop_add_fuzzer(state SOURCES targets/state.c LIBRARIES boardop_api boardop_language)
boardop_add_fuzzer(theme SOURCES targets/theme.c LIBRARIES boardop_console)
boardop_add_fuzzer(usitt SOURCES targets/usitt.c ../app/sample/sample.c
                   LIBRARIES boardop_usitt boardop_engine)

# Every bundled plugin has one, and its test fails until it has seeds.
file(GLOB plugins CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/plugins
     ${PROJECT_SOURCE_DIR}/plugins/*)
foreach(plugin IN LISTS plugins)
    if(TARGET plugin_${plugin}_objects)
        boardop_add_fuzzer(${plugin} LIBRARIES fuzz_plugin plugin_${plugin}_objects)
    endif()
endforeach()
