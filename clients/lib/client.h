// The parts of client.c that simple_api.c uses.
#pragma once

#include "base/error.h"
#include "mashzal_messages.h"

/// Where mashzal_error reads.
error_info *client_error(mashzal_client *client);

/// mashzal_call, which also fails unless the reply holds `result`.
mashzal_status client_call_expecting(mashzal_client *client, const Mashzal__Request *request,
                                     Mashzal__Reply__ResultCase result, Mashzal__Reply **reply);
