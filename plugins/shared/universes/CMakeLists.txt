# What the DMX plugins have in common, which is all but the bytes.
boardop_add_layer(universes boardop::abi)
