file(GLOB puppet_sources CONFIGURE_DEPENDS puppet/*.c)

add_library(puppet_objects OBJECT ${puppet_sources})
target_link_libraries(puppet_objects PUBLIC boardop::abi)

add_library(puppet MODULE)
target_link_libraries(puppet PRIVATE puppet_objects)
set_target_properties(puppet PROPERTIES PREFIX "")

boardop_add_tests(driver puppet_objects test_rig boardop_driver boardop_sim util)
target_include_directories(test_driver PRIVATE ${PROJECT_SOURCE_DIR}/app/kit)
target_compile_definitions(test_driver PRIVATE PUPPET_FOLDER="${CMAKE_CURRENT_BINARY_DIR}")
add_dependencies(test_driver puppet)

# For the UART of test_rs485.c.
target_link_options(test_driver PRIVATE LINKER:--wrap=ioctl,--wrap=__ioctl_time64)
