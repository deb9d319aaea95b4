# Only the helper links libarchive, which brings a dozen other libraries with it.

pkg_check_modules(archive REQUIRED IMPORTED_TARGET GLOBAL libarchive)
boardop_add_layer(archive boardop_config PkgConfig::archive)
add_subdirectory(helper)
