// The picture of a stretch of a timeline, as an animated GIF.
#pragma once

#include "server/history/export.h"

extern const export_format export_as_gif;
