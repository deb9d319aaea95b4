# The bridges, each a program of its own, so that only a site that uses one loads its libraries.

function(boardop_add_bridge name)
    file(GLOB sources CONFIGURE_DEPENDS *.c)
    add_executable(${name} ${sources})
    target_compile_options(${name} PRIVATE ${BOARDOP_WARNINGS})
    target_link_libraries(${name} PRIVATE boardop_control ${ARGN})
    set_target_properties(${name} PROPERTIES
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_HELPER_DIR})
    install(TARGETS ${name} RUNTIME DESTINATION ${BOARDOP_HELPER_DIR})
endfunction()

add_subdirectory(control)
add_subdirectory(gateway)
add_subdirectory(osc)

if(TARGET boardop_mqtt)
    boardop_add_bridge(boardop-bridge boardop_gateway boardop_mqtt)
endif()
