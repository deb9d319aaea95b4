# The MQTT bridge. Only this program and the plugins that ask for boardop_mqtt link libmosquitto,
# which brings OpenSSL with it.

add_subdirectory(gateway)

if(NOT TARGET boardop_mqtt)
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(boardop-bridge ${sources})
target_compile_options(boardop-bridge PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(boardop-bridge PRIVATE boardop_gateway boardop_mqtt boardop_loop)
set_target_properties(boardop-bridge PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_HELPER_DIR})
install(TARGETS boardop-bridge RUNTIME DESTINATION ${BOARDOP_HELPER_DIR})
