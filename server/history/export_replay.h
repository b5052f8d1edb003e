// A stretch of a timeline as a replay file.
#pragma once

#include "server/history/export.h"

extern const export_format export_as_replay;
