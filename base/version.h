#pragma once

/// The release, as in "0.1.0".
extern const char version_text[];
