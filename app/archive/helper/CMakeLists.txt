add_executable(boardop-archive main.c)
target_compile_options(boardop-archive PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(boardop-archive PRIVATE boardop_archive)
set_target_properties(boardop-archive PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_HELPER_DIR})
install(TARGETS boardop-archive RUNTIME DESTINATION ${BOARDOP_HELPER_DIR})
