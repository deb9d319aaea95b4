#include "driver/core/observer.h"

#include "driver/core/node.h"

void observer_tell(struct node *node, const struct observation *observation)
{
    if (node->host->observe != NULL) {
        node->host->observe(node, observation);
    }
}

void observer_tell_call(struct node *node, const char *callback, const struct job *job)
{
    observer_tell(node, &(struct observation){OBSERVED_CALL, .job = job, .text = callback});
}
