// What the holder of a token may do. Each role includes those before it.
#pragma once

#include "mashzal.pb-c.h"

typedef enum role {
    ROLE_NONE = MASHZAL__ROLE__ROLE_NONE,
    ROLE_SPECTATOR = MASHZAL__ROLE__ROLE_SPECTATOR,
    ROLE_PLAYER = MASHZAL__ROLE__ROLE_PLAYER,
    ROLE_OWNER = MASHZAL__ROLE__ROLE_OWNER,
    ROLE_TEACHER = MASHZAL__ROLE__ROLE_TEACHER,
    ROLE_ADMIN = MASHZAL__ROLE__ROLE_ADMIN,
} role;

const char *role_name(role r);
