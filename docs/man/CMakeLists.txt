# The man pages get their tables from the program's own, by a tool that runs during the build.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    return()
endif()

add_executable(reference reference.c page.c tables.c)
target_compile_options(reference PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(reference PRIVATE boardop_cli)
set_target_properties(reference PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set(pages boardop.1 boardop-site.ini.5)
foreach(page IN LISTS pages)
    string(REGEX MATCH "[0-9]$" section ${page})
    add_custom_command(OUTPUT ${page}
        COMMAND reference roff ${CMAKE_CURRENT_SOURCE_DIR}/${page}.in ${page}
        DEPENDS reference ${page}.in)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}
            DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
endforeach()
add_custom_target(man ALL DEPENDS ${pages})
