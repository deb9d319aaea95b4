# The layout holds for today's headers, and for the frozen ones that it was taken from.
add_library(abi_layout OBJECT layout.c constants.c additions.c)
target_link_libraries(abi_layout PRIVATE boardop::abi)
add_library(abi_layout_1_0 OBJECT layout.c constants.c)
target_include_directories(abi_layout_1_0 PRIVATE 1.0)
add_library(abi_layout_1_1 OBJECT layout.c constants.c additions.c)
target_include_directories(abi_layout_1_1 PRIVATE 1.1)
add_custom_target(abi_layouts)
add_dependencies(abi_layouts abi_layout abi_layout_1_0 abi_layout_1_1)

# Each header compiles alone, as strict C11 and as C++.
find_program(BOARDOP_CXX NAMES c++ g++ clang++ REQUIRED)
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/boardop/*.h)
set(strict -fsyntax-only -pedantic -Wall -Wextra -Wconversion -Werror
           -I${PROJECT_SOURCE_DIR}/include)

boardop_add_test(abi.headers-as-c11 abi_layouts
                 ${CMAKE_C_COMPILER} -std=c11 ${strict} -x c ${headers})
boardop_add_test(abi.headers-as-c++ abi_layouts
                 ${BOARDOP_CXX} -std=c++11 ${strict} -x c++ ${headers})
