boardop_add_folders(.)
boardop_add_layer(engine boardop_engine_clients)
