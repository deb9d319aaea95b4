boardop_add_bridge(boardop-osc boardop_osc)
