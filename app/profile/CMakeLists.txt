boardop_add_layer(profile boardop_config ${CMAKE_DL_LIBS})

# Only expat's header: the library is loaded when a QLC+ file is read.
target_include_directories(boardop_profile PRIVATE ${expat_INCLUDE_DIRS})
