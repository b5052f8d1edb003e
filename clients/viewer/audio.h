// The machine's sound on the host's speaker.
#pragma once

#include <SDL.h>

#include "base/error.h"
#include "mashzal.h"

/// A zeroed one is silent.
typedef struct audio {
    SDL_AudioDeviceID device;
    mashzal_speaker *speaker;
} audio;

bool audio_open(audio *a, error_info *err);
void audio_add(audio *a, mashzal_bytes sound);
void audio_close(audio *a);
