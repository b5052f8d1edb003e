// A tick that comes late plays whole, behind a gap, so the delay grows to fit the network's jitter.
// The audio thread drops some samples whenever the delay has grown too long.
#include "viewer/audio.h"

enum {
    RATE = 48000,
    PIECE = 512,
    MOST_DELAY_MILLISECONDS = 150,
    CUT_DELAY_MILLISECONDS = 60,
};

static void fill(void *context, uint8_t *out, int size) {
    audio *a = context;
    if (mashzal_speaker_ready(a->speaker) > RATE * MOST_DELAY_MILLISECONDS / 1000)
        while (mashzal_speaker_ready(a->speaker) > RATE * CUT_DELAY_MILLISECONDS / 1000)
            mashzal_speaker_read(a->speaker, (float[PIECE]){0}, PIECE);
    mashzal_speaker_read(a->speaker, (float *)out, size / sizeof(float));
}

bool audio_open(audio *a, error_info *err) {
    SDL_AudioSpec wanted = {.freq = RATE,
                            .format = AUDIO_F32SYS,
                            .channels = 1,
                            .samples = PIECE,
                            .callback = fill,
                            .userdata = a};
    if (SDL_InitSubSystem(SDL_INIT_AUDIO) == 0)
        a->device = SDL_OpenAudioDevice(NULL, false, &wanted, NULL, 0);
    if (!a->device)
        return error_raise(err, ERROR_SYSTEM, "no sound: %s", SDL_GetError());
    a->speaker = mashzal_speaker_new(RATE);
    SDL_PauseAudioDevice(a->device, false);
    return true;
}

void audio_add(audio *a, mashzal_bytes sound) {
    if (!a->device || !sound.size)
        return;
    SDL_LockAudioDevice(a->device);
    mashzal_speaker_add(a->speaker, sound);
    SDL_UnlockAudioDevice(a->device);
}

void audio_close(audio *a) {
    if (a->device)
        SDL_CloseAudioDevice(a->device);
    if (a->speaker)
        mashzal_speaker_free(a->speaker);
}
