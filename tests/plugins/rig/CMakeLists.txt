add_library(test_rig STATIC rig.c sim_rig.c)
target_link_libraries(test_rig PUBLIC test_runner boardop::testing PRIVATE boardop_sim)
