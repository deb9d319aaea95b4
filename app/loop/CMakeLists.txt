boardop_add_layer(loop boardop_base PkgConfig::uv)
