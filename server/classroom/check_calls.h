// Checking the pupils' work with a script, on forks of their present that no one else sees.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method check_methods[];
