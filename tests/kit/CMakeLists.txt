set(template ${PROJECT_SOURCE_DIR}/app/kit/template)
set(fixture_folder ${CMAKE_CURRENT_BINARY_DIR}/plugins)

boardop_add_tests(kit test_harness)
target_compile_definitions(test_kit PRIVATE
    FIXTURE_FOLDER="${fixture_folder}"
    KIT_CMAKE="${CMAKE_COMMAND}"
    KIT_CTEST="${CMAKE_CTEST_COMMAND}"
    KIT_COMPILER="${CMAKE_C_COMPILER}")
add_dependencies(test_kit boardop_testing)

file(GLOB bundled RELATIVE ${PROJECT_SOURCE_DIR}/plugins ${PROJECT_SOURCE_DIR}/plugins/*)
foreach(name IN LISTS bundled)
    if(TARGET plugin_${name})
        boardop_add_test(${name}.plugin-check test_harness
                         boardop plugin check $<TARGET_FILE:plugin_${name}>)

        # Each capture in a plugin's test folder must replay with no difference.
        set(folder ${PROJECT_SOURCE_DIR}/tests/plugins/${name})
        file(GLOB_RECURSE captures CONFIGURE_DEPENDS ${folder}/*.capture ${folder}/*.txt)
        list(FILTER captures EXCLUDE REGEX "/CMakeLists\\.txt$")
        foreach(capture IN LISTS captures)
            get_filename_component(stem ${capture} NAME_WLE)
            boardop_add_test(${name}.replay-${stem} test_harness boardop replay ${capture})
        endforeach()
    endif()
endforeach()

# Builds NAME.so, for these tests alone, from the sources listed after it.
function(add_fixture name)
    add_library(fixture_${name} MODULE ${ARGN})
    target_compile_definitions(fixture_${name} PRIVATE FIXTURE_NAME="${name}")
    set_target_properties(fixture_${name} PROPERTIES
        PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${fixture_folder})
    add_dependencies(test_kit fixture_${name})
endfunction()

# The template, as it stands and under the project's own warnings.
add_library(template_objects OBJECT ${template}/plugin.c ${template}/sim.c)
target_compile_options(template_objects PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(template_objects PUBLIC boardop::abi)
add_fixture(relaybox)
target_link_libraries(fixture_relaybox PRIVATE template_objects)

add_executable(test_template ${template}/test.c)
target_link_libraries(test_template PRIVATE template_objects boardop::testing)
boardop_add_test(kit.template test_template test_template)

# The guide's second example is compiled here for the project's warnings, and built by its test.
add_library(example_objects OBJECT ${PROJECT_SOURCE_DIR}/app/kit/examples/projector/plugin.c
                                   ${PROJECT_SOURCE_DIR}/app/kit/examples/projector/sim.c)
target_compile_options(example_objects PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(example_objects PUBLIC boardop::abi)
add_fixture(projector)
target_link_libraries(fixture_projector PRIVATE example_objects crypto)

# The template under another name, for each fixture to spoil in one way.
add_library(spoilable STATIC ${template}/plugin.c ${template}/sim.c fixtures/faults.c)
target_compile_definitions(spoilable PRIVATE bop_entry=sound_entry)
target_link_libraries(spoilable PUBLIC boardop::abi)
target_link_options(spoilable INTERFACE LINKER:--exclude-libs,libspoilable.a)

foreach(name crashes loops floods strays idles lingers doubles lies spills unheard impatient
             fragile future deaf mistyped unhelpful shorter longer sleeps exports
             shifted refuses choosy holes pretends chokes rusty)
    add_fixture(${name} fixtures/entry.c)
    target_link_libraries(fixture_${name} PRIVATE spoilable)
endforeach()
target_sources(fixture_sleeps PRIVATE fixtures/sleeps.c)
target_sources(fixture_rusty PRIVATE fixtures/sleeps.c fixtures/rusty.c)
target_sources(fixture_exports PRIVATE fixtures/exports.c)

add_fixture(stranger fixtures/exports.c)
add_fixture(next_build fixtures/next_build.c)
target_link_libraries(fixture_next_build PRIVATE boardop::abi)

add_fixture(frozen ../abi/1.0/frozen.c)
target_include_directories(fixture_frozen PRIVATE ../abi/1.0)
add_fixture(frozen11 ../abi/1.1/frozen.c)
target_include_directories(fixture_frozen11 PRIVATE ../abi/1.1)
