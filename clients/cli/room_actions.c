#include "base/text_file.h"
#include "base/utf8.h"
#include "cli/actions.h"
#include "cli/files.h"
#include "cli/show.h"
#include "proto/wire.h"

static bool has_keyword(const arguments *a, const char *keyword) {
    return strcmp(a->keyword, keyword) == 0;
}

bool act_invite_staff(job *j, const arguments *a) {
    Mashzal__Role role =
        has_keyword(a, "admin") ? MASHZAL__ROLE__ROLE_ADMIN : MASHZAL__ROLE__ROLE_TEACHER;
    return JOB_CALL(j, INVITATION, Invite, invite, .role = role, .label = a->text);
}

bool act_publish(job *j, const arguments *a) {
    if (!JOB_CALL(j, SESSION, GetSession, get_session))
        return false;
    const Mashzal__Sharing *before = j->reply->session->sharing;
    Mashzal__Sharing *wanted =
        MASHZAL_MESSAGE(Sharing, sharing, .keyboard = before ? before->keyboard : 0,
                        .published = !has_keyword(a, "off"), .tryable = has_keyword(a, "try"));
    return JOB_CALL(j, SESSION, SetSharing, set_sharing, .sharing = wanted);
}

bool act_rooms(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, ROOMS, ListRooms, list_rooms);
}

/// Picks the room that the options name, or the only one.
static bool choose_room(job *j) {
    const char *wanted = j->options->session;
    if (!act_rooms(j, NULL))
        return false;
    size_t matches = 0;
    for (size_t i = 0; i < j->reply->rooms->n_rooms; i++) {
        const Mashzal__Room *each = j->reply->rooms->rooms[i];
        if (!wanted || strcmp(each->id, wanted) == 0 || strcmp(each->name, wanted) == 0) {
            utf8_copy(j->session, sizeof j->session, each->id);
            matches++;
        }
    }
    return matches == 1 ||
           error_raise(&j->error, matches ? ERROR_INVALID_ARGUMENT : ERROR_NOT_FOUND,
                       "%zu rooms fit; give --session with an id from `mashzal rooms`", matches);
}

/// If it failed for some pupil, shows the report all the same, and fails.
static bool check_report(job *j, const arguments *a) {
    const Mashzal__Report *report = j->reply->report;
    size_t failed = 0;
    for (size_t i = 0; i < report->n_outcomes; i++)
        failed += !report->outcomes[i]->ok;
    if (!failed)
        return true;
    show_report(j, a);
    return job_unmet(j, "it failed for %zu of %zu pupils", failed, report->n_outcomes);
}

bool act_room_open(job *j, const arguments *a) {
    return JOB_CALL(j, ROOM, OpenRoom, open_room,
                    .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = a->id,
                                               .name = (char *)j->options->name));
}

bool act_room(job *j, UNUSED const arguments *a) {
    return choose_room(j) && JOB_CALL(j, ROOM, GetRoom, get_room);
}

bool act_room_joining(job *j, const arguments *a) {
    return choose_room(j) &&
           JOB_CALL(j, ROOM, SetJoining, set_joining, .joining = !has_keyword(a, "off"),
                    .new_code = has_keyword(a, "new"));
}

bool act_room_all(job *j, const arguments *a) {
    static const char *const names[] = {[MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE] = "pause",
                                        [MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESUME] = "resume",
                                        [MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK] = "lock",
                                        [MASHZAL__ROOM_COMMAND__ROOM_COMMAND_UNLOCK] = "unlock",
                                        [MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET] = "reset"};
    Mashzal__RoomCommand wanted = MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
    while (!has_keyword(a, names[wanted]))
        wanted++;
    return choose_room(j) && JOB_CALL(j, REPORT, CommandRoom, command_room, .command = wanted) &&
           check_report(j, a);
}

bool act_room_hand_out(job *j, const arguments *a) {
    Mashzal__File *file = *a->file ? job_read_file(j, a->file) : NULL;
    Mashzal__Load *load = MASHZAL_MESSAGE(Load, load, .n_files = 1, .files = &file);
    bool good = (file || !*a->file) && choose_room(j) &&
                JOB_CALL(j, REPORT, HandOut, hand_out, .load = file ? load : NULL) &&
                check_report(j, a);
    job_free_file(file);
    return good;
}

/// Moves the report's file out of the reply, to a path unless that is empty.
static bool save_report(job *j, const char *path) {
    Mashzal__File *file = j->reply->report->file;
    j->reply->report->file = NULL;
    if (!file)
        return failure_raise(&j->error, MASHZAL_BAD_MESSAGE, "the server sent no file");
    bool good = !*path || files_write(path, wire_bytes(file->contents), &j->error);
    job_free_file(file);
    return good;
}

bool act_room_collect(job *j, const arguments *a) {
    return choose_room(j) && JOB_CALL(j, REPORT, CollectRoom, collect_room) &&
           save_report(j, a->target) && check_report(j, a);
}

bool act_room_check(job *j, const arguments *a) {
    buffer file = {0}, script = {0};
    bool good =
        files_read(a->file, mashzal_welcomed(j->client)->file_bytes, &file, &j->error) &&
        text_file_decode_cyrillic(buffer_bytes(&file), NULL, &script, &j->error) &&
        choose_room(j) &&
        JOB_CALL(j, REPORT, CheckRoom, check_room, .script = (char *)buffer_text(&script)) &&
        save_report(j, a->target) && check_report(j, a);
    buffer_free(&file);
    buffer_free(&script);
    return good;
}

bool act_room_close(job *j, UNUSED const arguments *a) {
    return choose_room(j) && JOB_CALL(j, NOTHING, CloseRoom, close_room);
}
