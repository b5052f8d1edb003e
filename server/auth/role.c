#include "server/auth/role.h"

#include "base/phrase.h"

const char *role_name(role r) {
    return r >= ROLE_ADMIN     ? N_("admin")
           : r >= ROLE_TEACHER ? N_("teacher")
           : r >= ROLE_OWNER   ? N_("owner")
           : r >= ROLE_PLAYER  ? N_("player")
                               : N_("spectator");
}
