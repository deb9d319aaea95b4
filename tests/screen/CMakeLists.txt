add_subdirectory(emulator)
add_subdirectory(picture)
boardop_add_tests(screen test_emulator test_harness)

if(TARGET boardop-bridge)
    add_dependencies(test_screen boardop-bridge)
endif()
