boardop_add_layer(console boardop_capture boardop_config boardop_language boardop_api boardop_loop
                  boardop_profile boardop_usitt)
target_link_libraries(boardop_console PRIVATE PkgConfig::ncursesw)
boardop_add_data(themes ${PROJECT_SOURCE_DIR}/themes)
