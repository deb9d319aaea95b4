pkg_check_modules(lo IMPORTED_TARGET GLOBAL liblo)
if(NOT lo_FOUND)
    message(STATUS "liblo is missing, so the OSC bridge is not built")
    return()
endif()

boardop_add_layer(osc boardop_api boardop_language PkgConfig::lo)
add_subdirectory(program)
