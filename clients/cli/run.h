// `mashzal run`: many scripts, on as many connections as --jobs says.
#pragma once

#include "cli/job.h"

/// `paths` are scripts or folders of them. `worst` gets the highest of the scripts' statuses. False
/// for a failure of the whole, which has not been shown yet.
bool run_scripts(job *j, const string_list *paths, enum exit_status *worst);
