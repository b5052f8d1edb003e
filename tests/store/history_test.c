// Forks, rewinding, replays and exports, through a real daemon.
#include <gif_lib.h>
#include <math.h>
#include <stdlib.h>
#include <zstd.h>

#include "store/helpers.h"
#include "stored.pb-c.h"

enum {
    VERSION_AT = 8, ///< In a snapshot or a replay.
    HEAD_BYTES = 12,
};

static test_server *server;
static mashzal_client *admin;

static int start_daemon(__attribute__((unused)) void **unused) {
    server = start_on_folder("data", "--limit sessions=60");
    admin = server->admin;
    return 0;
}

static int stop_daemon(__attribute__((unused)) void **unused) {
    test_server_stop(server);
    return 0;
}

static size_t count_sessions(void) {
    return CALL(admin, "", ListSessions, list_sessions)->sessions->n_sessions;
}

static short_text open_replay(const buffer *file) {
    return created_session_id(
        CALL(admin, "", CreateSession, create_session, .replay = FILE_OF("r", *file)));
}

static const Mashzal__Verdict *verify(const buffer *file) {
    return CALL(admin, "", VerifyReplay, verify_replay, .replay = FILE_OF("r", *file))->verdict;
}

TEST(forks_start_equal_and_go_their_own_ways) {
    EACH_BOARD (type) {
        short_text s = create_used_session(admin, type), hash = test_state_hash(admin, s.text);
        short_text item = short_text_of(CALL(admin, s.text, KeepSnapshot, keep_snapshot)->item->id);
        const Mashzal__Forked *forked =
            CALL(admin, s.text, Fork, fork, .count = 2, .paused = true, .name = "Desk")->forked;
        assert_int_equal(forked->n_sessions, 2);
        assert_string_equal(forked->sessions[1]->session->name, "Desk 2");
        short_text twin = short_text_of(forked->sessions[0]->session->id);
        mashzal_client *owner = test_server_connect(server, forked->sessions[1]->owner_token);
        assert_hash(owner, "", hash);
        CALL(owner, "", Reset, reset, .cold = true);
        REFUSED(MASHZAL_FORBIDDEN, "", owner, "", Fork, fork, .count = 1);
        test_server_disconnect(server, owner);

        CALL(admin, s.text, Run, run, .microseconds = SECOND / 4);
        CALL(admin, twin.text, Run, run, .microseconds = SECOND / 4);
        assert_hash(admin, twin.text, test_state_hash(admin, s.text));
        forked = CALL(admin, "", Fork, fork, .count = 1, .paused = true, .item = item.text)->forked;
        assert_hash(admin, short_text_of(forked->sessions[0]->session->id).text, hash);
    }
}

TEST(forks_are_made_all_or_none) {
    short_text s = test_boot_session(admin);
    size_t before = count_sessions();
    REFUSED(MASHZAL_AT_CAPACITY, "60", admin, s.text, Fork, fork, .count = 61 - before);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "from 1 to", admin, s.text, Fork, fork);
    REFUSED(MASHZAL_NOT_FOUND, "no item", admin, "", Fork, fork, .count = 1, .item = "none");
    assert_int_equal(count_sessions(), before);
    mashzal_client *visitor = test_server_connect(server, server->token);
    CALL(visitor, s.text, Fork, fork, .count = 60 - before, .paused = true, .transient = true);
    assert_int_equal(count_sessions(), 60);
    test_server_disconnect(server, visitor);
    EVENTUALLY(count_sessions() == before);
}

TEST(the_past_is_previewed_played_back_and_branched_from) {
    enum {
        FRAME = 40
    };
    EACH_BOARD (type) {
        short_text s = create_used_session(admin, type), end = test_state_hash(admin, s.text);
        buffer preview = test_copy_file(CALL(admin, s.text, Preview, preview, .frame = FRAME));
        assert_hash(admin, s.text, end);
        const Mashzal__Timeline *t = CALL(admin, s.text, Seek, seek, .frame = FRAME)->timeline;
        uint64_t last = t->last_frame;
        assert_true(t->in_past && t->frame == FRAME && last > 2 * (uint64_t)FRAME);
        assert_reply_file(CALL(admin, s.text, Screenshot, screenshot), &preview);
        buffer_free(&preview);

        // Playing back passes the keys and the load, and arrives where seeking does.
        CALL(admin, s.text, Run, run, .microseconds = SECOND);
        short_text played = test_state_hash(admin, s.text);
        assert_int_equal(get_timeline(admin, s.text)->last_frame, last);
        CALL(admin, s.text, Seek, seek, .frame = FRAME);
        CALL(admin, s.text, Run, run, .microseconds = SECOND);
        assert_hash(admin, s.text, played);
        assert_false(CALL(admin, s.text, Seek, seek, .frame = last + 1)->timeline->in_past);
        assert_hash(admin, s.text, end);

        CALL(admin, s.text, Seek, seek, .frame = FRAME + 20);
        assert_int_equal(CALL(admin, s.text, Branch, branch)->timeline->last_frame, FRAME + 20);
        CALL(admin, s.text, Seek, seek, .frame = FRAME);
        REFUSED(MASHZAL_NOT_FOUND, "", admin, s.text, Load, load, .demo = "none");
        assert_true(get_timeline(admin, s.text)->in_past);
        CALL(admin, s.text, Type, type, .text = "1");
        t = get_timeline(admin, s.text);
        assert_true(!t->in_past && t->last_frame == FRAME);
    }
}

TEST(replays_verify_open_and_play_to_their_end) {
    EACH_BOARD (type) {
        short_text s = create_used_session(admin, type);
        mashzal_client *second = test_server_connect(
            server, test_invite(admin, s.text, MASHZAL__ROLE__ROLE_PLAYER).text);
        CALL(second, "", Type, type, .text = "2");
        CALL(admin, s.text, Run, run, .microseconds = SECOND / 10);
        short_text end = test_state_hash(admin, s.text);
        buffer whole = export_session(second, "", "");
        buffer part =
            test_copy_file(CALL(second, "", ExportReplay, export_replay, .first_frame = 52,
                                .last_frame = 95, .open_at_end = true));
        uint64_t last = CALL(admin, s.text, Seek, seek, .frame = 95)->timeline->last_frame;
        short_text middle = test_state_hash(admin, s.text);

        const Mashzal__Verdict *v = verify(&whole);
        assert_true(v->same && v->first_frame == 0 && v->frame == last && v->players == 2);
        assert_string_equal(v->machine, type->info.id);
        v = verify(&part);
        assert_true(v->same && v->first_frame == 52 && v->frame == 95);
        assert_hash(admin, open_replay(&part).text, middle);

        s = open_replay(&whole);
        assert_int_equal(get_timeline(admin, s.text)->frame, 0);
        CALL(admin, s.text, Seek, seek, .frame = 95);
        assert_hash(admin, s.text, middle);
        CALL(admin, s.text, SetSpeed, set_speed, .percent = 1000);
        CALL(admin, s.text, SetPaused, set_paused, .paused = false);
        EVENTUALLY(get_session(admin, s.text)->paused);
        assert_hash(admin, s.text, end);
        buffer_free(&whole);
        buffer_free(&part);
    }
}

static buffer unwrap(const buffer *file) {
    buffer packed = {0};
    size_t size = ZSTD_getFrameContentSize(file->data + HEAD_BYTES, file->size - HEAD_BYTES);
    packed.size = ZSTD_decompress(buffer_reserve(&packed, size), size, file->data + HEAD_BYTES,
                                  file->size - HEAD_BYTES);
    assert_int_equal(packed.size, size);
    return packed;
}

static void rewrap(buffer *file, const buffer *packed) {
    size_t room = ZSTD_compressBound(packed->size);
    file->size = HEAD_BYTES;
    file->size += ZSTD_compress(buffer_reserve(file, room), room, packed->data, packed->size, 1);
}

TEST(a_changed_input_shows_at_its_frame) {
    short_text s = test_boot_session(admin);
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2);
    uint64_t frame = get_timeline(admin, s.text)->frame;
    CALL(admin, s.text, Type, type, .text = "GENUINE");
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2);
    buffer file = export_session(admin, s.text, "replay"), packed = unwrap(&file);
    uint8_t *text = memmem(packed.data, packed.size, "GENUINE", strlen("GENUINE"));
    assert_non_null(text);
    text[3] = 'O';
    rewrap(&file, &packed);
    const Mashzal__Verdict *v = verify(&file);
    assert_false(v->same);
    assert_int_equal(v->frame, frame + 1);

    // Whatever else is changed behind the checksum, it is refused or makes a session that works.
    uint64_t seed = 1;
    unsigned opened = 0;
    for (int i = 0; i < 120; i++) {
        uint8_t *at = i < 80 ? text - 40 + i : packed.data + i - 80, sound = *at;
        *at = random_below(&seed, 128) | (sound & 0x80);
        rewrap(&file, &packed);
        *at = sound;
        Mashzal__Reply *reply;
        mashzal_status status =
            mashzal_call(admin,
                         MASHZAL_REQUEST("", CreateSession, create_session,
                                         .replay = FILE_OF("r", file), .transient = true),
                         &reply);
        assert_true(status < MASHZAL_SYSTEM);
        if (status)
            continue;
        s = created_session_id(reply);
        mashzal_reply_free(reply);
        CALL(admin, s.text, Seek, seek, .frame = UINT64_MAX);
        CALL(admin, s.text, Type, type, .text = "A");
        assert_done(admin, mashzal_close(admin, s.text));
        opened++;
    }
    assert_in_range(opened, 10, 110);
    buffer_free(&file);
    buffer_free(&packed);
}

TEST(an_original_rom_is_named_and_left_out) {
    buffer font = random_bytes(1024, 5);
    Mashzal__RomFile *rom =
        MASHZAL_MESSAGE(RomFile, rom_file, .role = "font", .file = FILE_OF("mine.fnt", font));
    short_text s =
        created_session_id(CALL(admin, "", CreateSession, create_session, .machine = "rk86",
                                .paused = true, .n_roms = 1, .roms = &rom));
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 5);
    buffer file = export_session(admin, s.text, ""), packed = unwrap(&file);
    Mashzal__Stored__Replay *inside =
        mashzal__stored__replay__unpack(NULL, packed.size, packed.data);
    assert_true(inside->n_roms == 1 && inside->n_blobs == 1 && inside->blobs[0].len != font.size);
    mashzal__stored__replay__free_unpacked(inside, NULL);
    Mashzal__File *replay = FILE_OF("r", file);
    REFUSED(MASHZAL_NOT_FOUND, "mine.fnt", admin, "", VerifyReplay, verify_replay,
            .replay = replay);
    REFUSED(MASHZAL_NOT_FOUND, "role font", admin, "", CreateSession, create_session,
            .replay = replay);
    assert_true(
        CALL(admin, "", VerifyReplay, verify_replay, .replay = replay, .n_roms = 1, .roms = &rom)
            ->verdict->same);
    buffer_free(&font);
    buffer_free(&file);
    buffer_free(&packed);
}

static void refuse_file(bool is_replay, bytes file, mashzal_status wanted, const char *words) {
    Mashzal__File *given = FILE_OF("given", file);
    REFUSED(wanted, words, admin, "", CreateSession, create_session,
            .replay = is_replay ? given : NULL, .snapshot = is_replay ? NULL : given);
    if (is_replay)
        REFUSED(wanted, words, admin, "", VerifyReplay, verify_replay, .replay = given);
}

TEST(newer_damaged_and_short_files_are_refused) {
    short_text s = test_boot_session(admin);
    size_t before = count_sessions();
    buffer files[] = {test_copy_file(CALL(admin, s.text, SaveSnapshot, save_snapshot)),
                      export_session(admin, s.text, "")};
    for (int is_replay = 0; is_replay < 2; is_replay++) {
        buffer *file = &files[is_replay];
        refuse_file(!is_replay, buffer_bytes(file), MASHZAL_UNKNOWN_FORMAT, "not a Mashzal");
        refuse_file(is_replay, (bytes){file->data, 0}, MASHZAL_EMPTY_FILE, "empty");
        for (size_t size = 1; size < file->size; size += size / 4 + 1)
            refuse_file(is_replay, (bytes){file->data, size}, MASHZAL_TRUNCATED_FILE, "cut short");
        file->data[file->size / 2] ^= 1;
        refuse_file(is_replay, buffer_bytes(file), MASHZAL_DAMAGED_FILE, "given");
        file->data[VERSION_AT] = 9;
        refuse_file(is_replay, buffer_bytes(file), MASHZAL_NEWER_VERSION,
                    "version 9, and this release reads up to ");
        buffer_free(file);
    }
    assert_int_equal(count_sessions(), before);
    REFUSED(MASHZAL_INVALID_ARGUMENT, "wav", admin, s.text, ExportReplay, export_replay,
            .format = "mp4");
    REFUSED(MASHZAL_INVALID_ARGUMENT, "before", admin, s.text, ExportReplay, export_replay,
            .first_frame = 2, .last_frame = 1);
}

TEST(a_wav_has_the_pitch_and_the_length) {
    enum {
        RATE = 44100,
        HEADER_BYTES = 44,
        CLOCK_HZ = 1777778,
        LOOPS = 60
    };
    // clang-format off
    static const uint8_t tone[] = {
        0xAF, 0x32, 0x08, 0xE0,                    //       XRA A, STA DMA: no cycles are stolen
        0xFB, 0x06, LOOPS, 0x05, 0xC2, 0x07, 0x00, // TONE: EI, and count B down
        0xF3, 0x06, LOOPS, 0x05, 0xC2, 0x0E, 0x00, //       DI, and the same
        0xC3, 0x04, 0x00,                          //       JMP TONE
    };
    // clang-format on
    const double hertz = (double)CLOCK_HZ / (2 * (4 + 7 + LOOPS * (5 + 10)) + 10);
    short_text s;
    assert_done(admin, mashzal_create(admin, "rk86", MASHZAL_PAUSED, s.text));
    CALL(admin, s.text, Run, run, .microseconds = SECOND);
    test_start_code(admin, s.text, (bytes){tone, sizeof tone});
    CALL(admin, s.text, Run, run, .microseconds = SECOND);
    buffer file = export_session(admin, s.text, "wav");
    reader in = {.rest = buffer_bytes(&file)};
    assert_memory_equal(reader_take(&in, HEADER_BYTES - 4).data, "RIFF", 4);
    assert_int_equal(reader_le32(&in), file.size - HEADER_BYTES);
    assert_in_range(in.rest.size / 2, 2 * RATE - 2, 2 * RATE + 2);
    unsigned rises = 0, first = 0, last = 0;
    for (int i = 0, before = 0; in.rest.size; i++) {
        int sample = (int16_t)reader_le16(&in);
        assert_true(sample == 0 || i < RATE / 2 || i >= RATE);
        if (i > RATE * 5 / 4 && before < 0 && sample >= 0) {
            first = rises++ ? first : (unsigned)i;
            last = i;
        }
        before = sample;
    }
    assert_float_equal((double)(rises - 1) * RATE / (last - first), hertz, 0.1);
    buffer_free(&file);
}

static int read_from(GifFileType *gif, GifByteType *to, int size) {
    bytes taken = reader_take(gif->UserData, size);
    if (taken.size)
        memcpy(to, taken.data, taken.size);
    return (int)taken.size;
}

/// Plays a GIF into 0xRRGGBB pixels, and returns how long it lasts in hundredths of a second.
static unsigned play_gif(GifFileType *gif, uint32_t *screen) {
    unsigned duration = 0;
    for (int i = 0; i < gif->ImageCount; i++) {
        const GifImageDesc *place = &gif->SavedImages[i].ImageDesc;
        GraphicsControlBlock control;
        assert_true(DGifSavedExtensionToGCB(gif, i, &control) && control.DelayTime >= 2);
        assert_true(place->Left + place->Width <= gif->SWidth &&
                    place->Top + place->Height <= gif->SHeight);
        duration += control.DelayTime;
        const GifByteType *index = gif->SavedImages[i].RasterBits;
        for (int y = place->Top; y < place->Top + place->Height; y++) {
            for (int x = place->Left; x < place->Left + place->Width; x++, index++) {
                GifColorType c = place->ColorMap->Colors[*index];
                if (*index != control.TransparentColor)
                    screen[y * gif->SWidth + x] = c.Red << 16 | c.Green << 8 | c.Blue;
            }
        }
    }
    return duration;
}

/// Asserts that the screen shows a picture, magnified and in its middle, as wide as it should be.
static void assert_shows(const GifFileType *gif, const uint32_t *screen, const mashzal_picture *p,
                         double aspect) {
    unsigned width = gif->SWidth, height = gif->SHeight;
    unsigned across = width / p->width, down = height / p->height;
    assert_true(fabs(log((double)across / down / aspect)) < 0.13);
    const uint32_t *corner = screen + (size_t)(height / down - p->height) / 2 * down * width +
                             (size_t)(width / across - p->width) / 2 * across;
    for (size_t y = 0; y < (size_t)p->height * down; y++)
        for (size_t x = 0; x < (size_t)p->width * across; x++)
            if (corner[y * width + x] != p->palette[p->pixels[y / down * p->stride + x / across]])
                FAIL("the GIF differs at %zu, %zu", x, y);
}

/// Checks a session's GIF against its length and its last picture, and returns its width.
static int check_gif(const board *type, short_text s, unsigned hundredths) {
    buffer file = export_session(admin, s.text, "gif");
    GifFileType *gif = DGifOpen(&(reader){.rest = buffer_bytes(&file)}, read_from, NULL);
    assert_true(gif && DGifSlurp(gif) && gif->ImageCount > 2);
    uint32_t *screen = must_allocate((size_t)gif->SWidth * gif->SHeight, sizeof *screen);
    assert_in_range(play_gif(gif, screen), hundredths - 2, hundredths + 4);

    viewer v = {0};
    mashzal_client *watcher = test_server_connect(server, server->token);
    view *seen = viewer_attach(&v, watcher, s.text);
    POLL_UNTIL(watcher, seen->keyframes);
    assert_shows(gif, screen, mashzal_screen_picture(seen->screen), type->info.pixel_aspect);
    test_server_disconnect(server, watcher);
    viewer_free(&v);
    free(screen);
    int width = gif->SWidth;
    DGifCloseFile(gif, NULL);
    buffer_free(&file);
    return width;
}

TEST(a_gif_lasts_as_long_and_ends_on_the_same_picture) {
    EACH_BOARD (type)
        check_gif(type, create_used_session(admin, type), 200);
}

TEST(a_gif_follows_changes_of_size_and_palette) {
    // LD A,86H; OUT (MODE),A: 16 colours; XOR 6; OUT (SCREEN),A: 512 dots; DI; HALT
    static uint8_t widen[] = {0x3E, 0x86, 0xD3, 0xF8, 0xEE, 0x06, 0xD3, 0xFA, 0xF3, 0x76};
    const board *type = machine_find_board("orion-pro", &(error_info){0});
    short_text s = create_used_session(admin, type);
    buffer narrow = test_copy_file(CALL(admin, s.text, SaveSnapshot, save_snapshot));
    int width = check_gif(type, s, 200);
    CALL(admin, s.text, WriteMemory, write_memory, .address = 0x9000,
         .values = {sizeof widen, widen});
    CALL(admin, s.text, Jump, jump, .address = 0x9000);
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 5);
    assert_int_equal(check_gif(type, s, 220), width * 512 / 384);
    CALL(admin, s.text, RestoreSnapshot, restore_snapshot, .snapshot = FILE_OF("s", narrow));
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 5);
    assert_int_equal(check_gif(type, s, 240), width * 512 / 384);
    buffer_free(&narrow);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forks_start_equal_and_go_their_own_ways),
        cmocka_unit_test(forks_are_made_all_or_none),
        cmocka_unit_test(the_past_is_previewed_played_back_and_branched_from),
        cmocka_unit_test(replays_verify_open_and_play_to_their_end),
        cmocka_unit_test(a_changed_input_shows_at_its_frame),
        cmocka_unit_test(an_original_rom_is_named_and_left_out),
        cmocka_unit_test(newer_damaged_and_short_files_are_refused),
        cmocka_unit_test(a_wav_has_the_pitch_and_the_length),
        cmocka_unit_test(a_gif_lasts_as_long_and_ends_on_the_same_picture),
        cmocka_unit_test(a_gif_follows_changes_of_size_and_palette),
    };
    return cmocka_run_group_tests(tests, start_daemon, stop_daemon);
}
