# The libraries that the program is built on.

find_package(PkgConfig REQUIRED)
pkg_check_modules(ical REQUIRED IMPORTED_TARGET libical>=3.0)
pkg_check_modules(expat REQUIRED expat)
pkg_check_modules(inih REQUIRED IMPORTED_TARGET inih)
pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(ncursesw REQUIRED IMPORTED_TARGET ncursesw)
pkg_check_modules(uv REQUIRED IMPORTED_TARGET libuv)
pkg_check_modules(sqlite REQUIRED sqlite3>=3.27)
find_library(CSV_LIBRARY csv REQUIRED)
