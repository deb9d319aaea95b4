# The fake host, as one object that holds the parts of app/ that it uses. Only its public calls stay
# global, so that no name in a plugin under test can clash with one of ours.

file(GLOB sources CONFIGURE_DEPENDS *.c)
set(layers boardop_driver boardop_sim boardop_language boardop_model boardop_loop boardop_base)

add_library(boardop_fake STATIC ${sources})
target_compile_options(boardop_fake PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(boardop_fake PRIVATE ${layers})

set(archives)
foreach(layer IN LISTS layers)
    list(APPEND archives $<TARGET_FILE:${layer}>)
endforeach()

# The compiler's flags may choose the machine, as -m32 does. There, the linker merges the thunks of
# all objects into one, so those stay global too.
separate_arguments(flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
add_custom_command(OUTPUT testing.o
    COMMAND ${CMAKE_C_COMPILER} ${flags} -fno-lto -r -nostdlib -o whole.o
            -Wl,--whole-archive $<TARGET_FILE:boardop_fake> -Wl,--no-whole-archive ${archives}
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=bop_fake_*
            --keep-global-symbol=__x86.get_pc_thunk.*
            --remove-section=.gnu.lto_* --remove-section=.gnu.debuglto_* whole.o testing.o
    DEPENDS boardop_fake ${layers}
    BYPRODUCTS whole.o
    VERBATIM)

add_library(boardop_testing STATIC testing.o)
add_library(boardop::testing ALIAS boardop_testing)
set_target_properties(boardop_testing PROPERTIES
    LINKER_LANGUAGE C
    OUTPUT_NAME boardop-testing
    ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})
target_link_libraries(boardop_testing INTERFACE boardop::abi PkgConfig::jansson m)
install(TARGETS boardop_testing)
