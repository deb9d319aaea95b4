#include "loop/watch.h"
