#include "base/map.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    LEAST_BUCKETS = 16
};

struct map_entry {
    struct map_entry *next;
    void *value;
    uint32_t hash;
    char name[];
};

/* FNV-1a over the folded characters. */
static uint32_t hash_of(const char *name)
{
    uint32_t hash = 2166136261U;

    while (*name != '\0') {
        hash = (hash ^ text_next_folded(&name)) * 16777619U;
    }
    return hash;
}

/* The pointer that leads to the name's entry, or the NULL that ends its bucket. */
static struct map_entry **place_of(const struct map *map, const char *name)
{
    const uint32_t hash = hash_of(name);
    struct map_entry **place = &map->buckets[hash % map->bucket_count];

    while (*place != NULL &&
           ((*place)->hash != hash || !text_equal_ignoring_case((*place)->name, name))) {
        place = &(*place)->next;
    }
    return place;
}

static void grow(struct map *map)
{
    const size_t count = map->bucket_count > 0 ? map->bucket_count * 2 : LEAST_BUCKETS;
    struct map_entry **buckets = memory_allocate(count, sizeof *buckets);

    for (size_t i = 0; i < map->bucket_count; i++) {
        while (map->buckets[i] != NULL) {
            struct map_entry *entry = map->buckets[i];

            map->buckets[i] = entry->next;
            entry->next = buckets[entry->hash % count];
            buckets[entry->hash % count] = entry;
        }
    }

    free(map->buckets);
    map->buckets = buckets;
    map->bucket_count = count;
}

void map_free(struct map *map)
{
    for (size_t i = 0; i < map->bucket_count; i++) {
        while (map->buckets[i] != NULL) {
            struct map_entry *entry = map->buckets[i];

            map->buckets[i] = entry->next;
            free(entry);
        }
    }

    free(map->buckets);
    *map = (struct map){0};
}

void *map_get(const struct map *map, const char *name)
{
    const struct map_entry *entry = map->count > 0 ? *place_of(map, name) : NULL;

    return entry != NULL ? entry->value : NULL;
}

void map_put(struct map *map, const char *name, void *value)
{
    if (map->count >= map->bucket_count) {
        grow(map);
    }

    struct map_entry **place = place_of(map, name);

    if (*place == NULL) {
        const size_t size = strlen(name) + 1;

        *place = memory_allocate(1, sizeof **place + size);
        (*place)->hash = hash_of(name);
        memcpy((*place)->name, name, size);
        map->count++;
    }
    (*place)->value = value;
}

void map_remove(struct map *map, const char *name)
{
    if (map->count == 0) {
        return;
    }

    struct map_entry **place = place_of(map, name);
    struct map_entry *entry = *place;

    if (entry != NULL) {
        *place = entry->next;
        free(entry);
        map->count--;
    }
}
