# What third parties build plugins with. The build tree gets all of it in the same places as an
# installation does, so that either can be given as CMAKE_PREFIX_PATH.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/boardop)
set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_subdirectory(author)
add_subdirectory(testing)
boardop_add_data(template ${CMAKE_CURRENT_SOURCE_DIR}/template)
install(FILES template/CMakeLists.txt DESTINATION ${BOARDOP_DATA_DIR}/template)
boardop_add_data(examples ${CMAKE_CURRENT_SOURCE_DIR}/examples)
install(FILES examples/projector/CMakeLists.txt DESTINATION ${BOARDOP_DATA_DIR}/examples/projector)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_INCLUDEDIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/boardop
     ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_INCLUDEDIR}/boardop SYMBOLIC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/boardop TYPE INCLUDE)

# By its run-time name, so that a plugin's author needs no development package for it.
set(testing_libraries -l:libjansson.so.4 -lm ${sanitizers})
list(JOIN testing_libraries " " testing_flags)

configure_package_config_file(boardop-config.cmake.in
    ${PROJECT_BINARY_DIR}/${package_dir}/boardop-config.cmake
    INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/${package_dir}/boardop-config-version.cmake
    COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package_dir}/ DESTINATION ${package_dir})

file(RELATIVE_PATH up_to_prefix /${pkgconfig_dir} /)
string(REGEX REPLACE "/$" "" up_to_prefix ${up_to_prefix})
foreach(name boardop boardop-testing)
    configure_file(${name}.pc.in ${PROJECT_BINARY_DIR}/${pkgconfig_dir}/${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${pkgconfig_dir}/${name}.pc DESTINATION ${pkgconfig_dir})
endforeach()
