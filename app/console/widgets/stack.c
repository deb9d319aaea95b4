#include "console/widgets/stack.h"

int stack_share(struct stack_part *parts, size_t count, int height)
{
    int used = 0;

    for (enum need need = NEED_LEAST; need < NEED_COUNT; need++) {
        for (int before = -1; used > before;) {
            before = used;
            for (struct stack_part *part = parts; part < parts + count; part++) {
                const int cost = 1 + (part->height == 0 ? part->border : 0);

                if (part->height < part->needs[need] && used + cost <= height) {
                    part->height++;
                    used += cost;
                }
            }
        }
    }
    return used;
}

void stack_stretch(struct stack_part *parts, size_t count, int lines)
{
    for (int before = lines + 1; lines < before;) {
        before = lines;
        for (size_t i = count; i > 0 && lines > 0; i--) {
            if (parts[i - 1].height > 0) {
                parts[i - 1].height++;
                lines--;
            }
        }
    }
}

int stack_wanted(const struct stack_part *parts, size_t count)
{
    int lines = 0;

    for (const struct stack_part *part = parts; part < parts + count; part++) {
        int most = 0;

        for (enum need need = NEED_LEAST; need < NEED_COUNT; need++) {
            most = part->needs[need] > most ? part->needs[need] : most;
        }
        lines += most > 0 ? most + part->border : 0;
    }
    return lines;
}
