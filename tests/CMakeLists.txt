pkg_check_modules(cunit REQUIRED IMPORTED_TARGET cunit)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)

# Adds the CTest test NAME, which runs the command listed after TARGET. Its label names the target
# that it needs, so that `./dev test NAME` can build that alone.
function(boardop_add_test name target)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES LABELS ${target} TIMEOUT 180 SKIP_RETURN_CODE 77)
endfunction()

# Builds the current folder as the program test_NAME, linked with the libraries listed after it.
# Each test_FILE.c in it is one CUnit suite, and the CTest test NAME.FILE.
function(boardop_add_tests name)
    file(GLOB sources CONFIGURE_DEPENDS *.c)
    add_executable(test_${name} ${sources})
    target_link_libraries(test_${name} PRIVATE test_runner ${ARGN})

    list(FILTER sources INCLUDE REGEX "/test_[^/]*\\.c$")
    foreach(source IN LISTS sources)
        string(REGEX REPLACE ".*/test_([^/]*)\\.c$" "\\1" suite ${source})
        boardop_add_test(${name}.${suite} test_${name} test_${name} ${suite})
    endforeach()
endfunction()

boardop_add_test(build.unique-symbols boardop
                 ${CMAKE_CURRENT_SOURCE_DIR}/unique-symbols.sh ${PROJECT_BINARY_DIR}/app)

boardop_add_folders(.)
boardop_add_folders(app)
boardop_add_folders(plugins)
