boardop_add_layer(driver boardop_model boardop_capture boardop_loop ${CMAKE_DL_LIBS})
