/* boardop-bridge: publishes a site to an MQTT broker. Only the engine starts it. */
#include "control/startup.h"
#include "service.h"

int main(void)
{
    return startup_run("mqtt", service_run);
}
