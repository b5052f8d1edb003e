#include "server/auth/role.h"

const char *role_name(role r) {
    return r >= ROLE_ADMIN     ? "admin"
           : r >= ROLE_TEACHER ? "teacher"
           : r >= ROLE_OWNER   ? "owner"
           : r >= ROLE_PLAYER  ? "player"
                               : "spectator";
}
