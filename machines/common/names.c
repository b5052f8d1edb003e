#include "machines/common/names.h"

#include <strings.h>

#include "base/buffer.h"

static const char *name_at(const void *items, size_t size, size_t index) {
    return *(const char *const *)((const char *)items + index * size);
}

int names_find(const void *items, size_t count, size_t size, const char *name, const char *what,
               error_code code, error_info *err) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(name_at(items, size, i), name) == 0)
            return i;
    buffer known = {0};
    for (size_t i = 0; i < count; i++)
        buffer_printf(&known, "%s%s", i ? ", " : "", name_at(items, size, i));
    if (count == 0)
        error_set(err, code, "there is no %s \"%.60s\"; there are none", what, name);
    else if (count == 1)
        error_set(err, code, "there is no %s \"%.60s\"; there is: %s", what, name,
                  buffer_text(&known));
    else
        error_set(err, code, "there is no %s \"%.60s\"; there are: %s", what, name,
                  buffer_text(&known));
    buffer_free(&known);
    return -1;
}

size_t names_count(const char *const *names) {
    size_t count = 0;
    while (names && names[count])
        count++;
    return count;
}
