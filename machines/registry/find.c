#include <strings.h>

#include "machines/machine.h"

const board *machine_find_board(const char *id, error_info *err) {
    for (const board *const *type = machine_boards; *type; type++)
        if (strcasecmp((*type)->info.id, id) == 0)
            return *type;
    buffer known = {0};
    for (const board *const *type = machine_boards; *type; type++)
        buffer_printf(&known, "%s%s", known.size ? ", " : "", (*type)->info.id);
    error_set(err, ERROR_NOT_FOUND, "there is no machine \"%s\"; there are: %s", id,
              buffer_text(&known));
    buffer_free(&known);
    return NULL;
}
