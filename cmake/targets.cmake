# How a folder becomes a target.
#
# The build tree is laid out like an installation, so that the executable finds its plugins and
# data by the same relative paths in both.

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR})
set(BOARDOP_PLUGIN_DIR ${CMAKE_INSTALL_LIBDIR}/boardop/plugins)
set(BOARDOP_DATA_DIR ${CMAKE_INSTALL_DATADIR}/boardop)
set(BOARDOP_HELPER_DIR ${CMAKE_INSTALL_LIBEXECDIR}/boardop)

# Adds each folder below PARENT that has a CMakeLists.txt.
function(boardop_add_folders parent)
    file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
    foreach(list IN LISTS lists)
        get_filename_component(folder ${list} DIRECTORY)
        add_subdirectory(${folder})
    endforeach()
endfunction()

# Makes the current folder the library boardop_NAME, which may use the libraries listed after it.
# Its headers are reached as "NAME/file.h" through an include folder of its own, which only its
# users are given: a wrong-way #include fails to compile.
#
# A layer within another has a path for its name: engine/core is the library boardop_engine_core.
# Its files are then no part of the outer one.
function(boardop_add_layer path)
    string(REPLACE "/" "_" name ${path})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
    file(GLOB inner_layers */CMakeLists.txt)
    if(inner_layers)
        file(GLOB sources CONFIGURE_DEPENDS *.c)
    endif()

    set(include_root ${PROJECT_BINARY_DIR}/layers/${name})
    get_filename_component(link_folder ${include_root}/${path} DIRECTORY)
    file(MAKE_DIRECTORY ${link_folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${path} SYMBOLIC)

    add_library(boardop_${name} STATIC ${sources})
    target_include_directories(boardop_${name} PUBLIC ${include_root})
    target_compile_options(boardop_${name} PRIVATE ${BOARDOP_WARNINGS})
    target_link_libraries(boardop_${name} PUBLIC ${ARGN})
endfunction()

add_custom_target(bundled_plugins)

# Makes the current folder the plugin NAME.so, linked with the libraries listed after it. Tests
# link the same objects as plugin_NAME_objects.
function(boardop_add_bundled_plugin name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

    add_library(plugin_${name}_objects OBJECT ${sources})
    target_compile_options(plugin_${name}_objects PRIVATE ${BOARDOP_WARNINGS})
    target_link_libraries(plugin_${name}_objects PUBLIC boardop::abi ${ARGN})

    add_library(plugin_${name} MODULE)
    target_link_libraries(plugin_${name} PRIVATE plugin_${name}_objects)
    set_target_properties(plugin_${name} PROPERTIES
        PREFIX ""
        OUTPUT_NAME ${name}
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_PLUGIN_DIR})
    add_dependencies(bundled_plugins plugin_${name})
    install(TARGETS plugin_${name} LIBRARY DESTINATION ${BOARDOP_PLUGIN_DIR})
endfunction()

# Installs the folder SOURCE as the data folder NAME, and links it into the build tree.
function(boardop_add_data name source)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${BOARDOP_DATA_DIR})
    file(CREATE_LINK ${source} ${PROJECT_BINARY_DIR}/${BOARDOP_DATA_DIR}/${name} SYMBOLIC)
    install(DIRECTORY ${source}/ DESTINATION ${BOARDOP_DATA_DIR}/${name}
            PATTERN CMakeLists.txt EXCLUDE)
endfunction()
