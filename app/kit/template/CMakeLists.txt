cmake_minimum_required(VERSION 3.18)
project(relaybox LANGUAGES C)

find_package(boardop 1.0 REQUIRED)
enable_testing()

add_compile_options(-Wall -Wextra)
boardop_add_plugin(relaybox SOURCES plugin.c sim.c TESTS test.c)
