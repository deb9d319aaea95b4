boardop_add_layer(engine/history boardop_engine_devices ${CMAKE_DL_LIBS})

# Only its header: sql.c loads the library when the history is first used.
target_include_directories(boardop_engine_history SYSTEM PRIVATE ${sqlite_INCLUDE_DIRS})
