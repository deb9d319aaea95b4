boardop_add_layer(engine/commands boardop_engine_show boardop_engine_automation boardop_engine_history
                  boardop_engine_notify)
