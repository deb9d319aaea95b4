cmake_minimum_required(VERSION 3.18)
project(boardop VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "A terminal console for relays, inputs, DMX channels and wall stations")

option(BUILD_TESTING "Build the tests" ON)
option(BOARDOP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BOARDOP_WERROR "Treat warnings in the source as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_library(boardop_abi INTERFACE)
add_library(boardop::abi ALIAS boardop_abi)
target_include_directories(boardop_abi INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

boardop_add_folders(plugins/shared)
boardop_add_folders(plugins)
boardop_add_folders(app)
add_subdirectory(conf)
add_subdirectory(docs/man)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()

include(cmake/package.cmake)
