// The sound of a stretch of a timeline, as a WAV file.
#pragma once

#include "server/history/export.h"

extern const export_format export_as_wav;
