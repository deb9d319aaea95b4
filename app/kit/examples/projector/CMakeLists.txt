cmake_minimum_required(VERSION 3.18)
project(projector LANGUAGES C)

find_package(boardop REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
enable_testing()

add_compile_options(-Wall -Wextra)
boardop_add_plugin(projector SOURCES plugin.c sim.c TESTS test.c LIBRARIES OpenSSL::Crypto)
