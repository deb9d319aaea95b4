# The Debian package, which `./dev package` builds with the prefix /usr.

install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}
        FILES_MATCHING PATTERN *.md PATTERN *.svg PATTERN man EXCLUDE)

file(GLOB plugin_pages CONFIGURE_DEPENDS plugins/*/README.md)
foreach(page IN LISTS plugin_pages)
    string(REGEX REPLACE ".*/([^/]*)/README.md" "\\1.md" name ${page})
    install(FILES ${page} RENAME ${name} DESTINATION ${CMAKE_INSTALL_DOCDIR}/plugins)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/package_staging.cmake)
set(CPACK_PACKAGE_CONTACT "The boardop project" CACHE STRING "The package's Maintainer field")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Shows the relay boards, I/O cages, DMX controllers and wall stations of a
building or a stage as live grids under keyboard control. Includes the engine,
its plugins and their simulators, and the kit for writing further plugins.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libsqlite3-0, tzdata, systemd-standalone-sysusers | systemd | systemd-sysusers, libexpat1")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, curl, gcc, ncurses-term, qlcplus-data")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${PROJECT_SOURCE_DIR}/conf/debian/postinst ${PROJECT_SOURCE_DIR}/conf/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

include(CPack)
