# The program that reads iCalendar files. Only it links libical, which brings ICU with it.

add_subdirectory(ical)

add_executable(boardop-calendar main.c)
target_compile_options(boardop-calendar PRIVATE ${BOARDOP_WARNINGS})
target_link_libraries(boardop-calendar PRIVATE boardop_ical)
set_target_properties(boardop-calendar PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_HELPER_DIR})
install(TARGETS boardop-calendar RUNTIME DESTINATION ${BOARDOP_HELPER_DIR})
