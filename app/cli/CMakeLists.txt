boardop_add_layer(cli boardop_author boardop_console boardop_engine boardop_sim boardop_driver
                  boardop_usitt boardop_config boardop_language boardop_api)

add_executable(boardop $<TARGET_OBJECTS:boardop_cli>)
target_link_libraries(boardop PRIVATE boardop_cli)
add_dependencies(boardop boardop-archive boardop-calendar)
install(TARGETS boardop)
