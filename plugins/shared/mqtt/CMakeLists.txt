# One connection to an MQTT broker, for the bridge and the remote plugin.

pkg_check_modules(mosquitto IMPORTED_TARGET GLOBAL libmosquitto>=2.0 libssl libcrypto)
if(NOT mosquitto_FOUND)
    message(WARNING "Building without MQTT, which needs libmosquitto-dev and libssl-dev")
    return()
endif()

boardop_add_layer(mqtt PkgConfig::mosquitto)
