if(TARGET plugin_remote)
    boardop_add_tests(remote plugin_remote_objects test_rig)
endif()
