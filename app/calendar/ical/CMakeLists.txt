boardop_add_layer(ical boardop_config boardop_language PkgConfig::ical)
