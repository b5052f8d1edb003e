#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/utf8.h"
#include "cli/actions.h"
#include "proto/wire.h"

/// NAME=VALUE pairs as the protocol takes them.
typedef struct setup {
    Mashzal__Setting **settings;
    Mashzal__RomFile **roms;
    size_t setting_count, rom_count;
} setup;

static void setup_free(setup *s) {
    for (size_t i = 0; i < s->setting_count; i++)
        free(s->settings[i]);
    for (size_t i = 0; i < s->rom_count; i++) {
        job_free_file(s->roms[i]->file);
        free(s->roms[i]);
    }
    free(s->settings);
    free(s->roms);
}

/// A ROM role takes a file, unless the value names a dump on the server and no file here.
static bool takes_file(const job *j, const Mashzal__Machine *machine, const char *name,
                       const char *value) {
    for (size_t i = 0; i < machine->n_roms; i++) {
        const Mashzal__RomRole *role = machine->roms[i];
        if (strcmp(role->name, name) != 0)
            continue;
        for (size_t dump = 0; dump < role->n_dumps && !j->in_script; dump++)
            if (strcmp(role->dumps[dump], value) == 0)
                return access(value, F_OK) == 0;
        return true;
    }
    return false;
}

/// With no `machine_id` every pair is a ROM role and a file.
static bool setup_read(setup *s, job *j, const char *machine_id, const string_list *pairs) {
    if (!pairs->count)
        return true;
    const Mashzal__Machine *machine = machine_id ? job_find_machine(j, machine_id) : NULL;
    if (machine_id && !machine)
        return false;
    s->settings = must_allocate(pairs->count / 2, sizeof(Mashzal__Setting *));
    s->roms = must_allocate(pairs->count / 2, sizeof(Mashzal__RomFile *));
    for (char **pair = pairs->items; pair < pairs->items + pairs->count; pair += 2) {
        if (!machine || takes_file(j, machine, pair[0], pair[1])) {
            Mashzal__File *file = job_read_file(j, pair[1]);
            if (!file)
                return false;
            Mashzal__RomFile *rom = s->roms[s->rom_count++] = must_allocate(1, sizeof *rom);
            *rom = *MASHZAL_MESSAGE(RomFile, rom_file, .role = pair[0], .file = file);
        } else {
            Mashzal__Setting *setting = must_allocate(1, sizeof *setting);
            *setting = *MASHZAL_MESSAGE(Setting, setting, .name = pair[0], .value = pair[1]);
            s->settings[s->setting_count++] = setting;
        }
    }
    return true;
}

bool act_end_session(job *j) {
    bool good = !j->session[0] || JOB_CALL(j, NOTHING, CloseSession, close_session);
    j->session[0] = 0;
    return good;
}

static bool use_created_session(job *j, const Mashzal__Created *made) {
    if (!made || !made->session)
        return failure_raise(&j->error, MASHZAL_BAD_MESSAGE, "the server did not name the session");
    utf8_copy(j->session, sizeof j->session, made->session->id);
    return true;
}

/// `origin` says what the session starts from; the rest of it is filled in here.
static bool create(job *j, Mashzal__CreateSession *origin, const setup *s) {
    origin->name = (char *)j->options->name;
    origin->n_settings = s->setting_count;
    origin->settings = s->settings;
    origin->n_roms = s->rom_count;
    origin->roms = s->roms;
    origin->paused = j->in_script || j->options->paused;
    origin->transient = j->in_script;
    Mashzal__Request *request =
        MASHZAL_MESSAGE(Request, request, .call_case = MASHZAL__REQUEST__CALL_CREATE_SESSION,
                        .create_session = origin);
    return act_end_session(j) && job_call(j, request, MASHZAL__REPLY__RESULT_CREATED) &&
           use_created_session(j, j->reply->created);
}

#define ORIGIN(...) MASHZAL_MESSAGE(CreateSession, create_session, __VA_ARGS__)

bool act_create(job *j, const arguments *a) {
    setup s = {0};
    bool good = setup_read(&s, j, a->id, &a->list) && create(j, ORIGIN(.machine = a->id), &s);
    setup_free(&s);
    return good;
}

bool act_open(job *j, const arguments *a) {
    static const char replay_mark[] = "MASHPLAY";
    setup s = {0};
    Mashzal__File *file = job_read_file(j, a->file);
    bool is_replay =
        file && bytes_start_with(wire_bytes(file->contents), replay_mark, strlen(replay_mark));
    bool good = file && setup_read(&s, j, NULL, &a->list) &&
                create(j, is_replay ? ORIGIN(.replay = file) : ORIGIN(.snapshot = file), &s);
    job_free_file(file);
    setup_free(&s);
    return good;
}

bool act_start(job *j, const arguments *a) {
    char item[MASHZAL_ID_SIZE];
    return act_find_item(j, a->id, item) && create(j, ORIGIN(.item = item), &(setup){0});
}

bool act_fork(job *j, const arguments *a) {
    char item[MASHZAL_ID_SIZE] = "";
    return (*a->id ? act_find_item(j, a->id, item) != NULL : job_choose_session(j)) &&
           JOB_CALL(j, FORKED, Fork, fork, .count = a->has_count ? a->count : 1, .item = item,
                    .name = (char *)j->options->name, .paused = j->options->paused != NULL);
}

bool act_borrow_session(job *j) {
    bool good = job_choose_session(j) &&
                JOB_CALL(j, FORKED, Fork, fork, .count = 1, .paused = true, .transient = true);
    // The original must never be taken for the script's own, which is closed at the end.
    j->session[0] = 0;
    return good && use_created_session(
                       j, j->reply->forked->n_sessions ? j->reply->forked->sessions[0] : NULL);
}

bool act_verify(job *j, const arguments *a) {
    setup s = {0};
    Mashzal__File *file = job_read_file(j, a->file);
    bool good = file && setup_read(&s, j, NULL, &a->list) &&
                JOB_CALL(j, VERDICT, VerifyReplay, verify_replay, .replay = file,
                         .n_roms = s.rom_count, .roms = s.roms);
    job_free_file(file);
    setup_free(&s);
    if (!good || j->reply->verdict->same)
        return good;
    const Mashzal__Verdict *v = j->reply->verdict;
    if (v->revision == v->current_revision)
        return job_unmet(j, "%s differs at frame %" PRIu64, a->file, v->frame);
    return job_unmet(j,
                     "%s differs at frame %" PRIu64 "; it was made with emulation revision %" PRIu32
                     ", and this is revision %" PRIu32,
                     a->file, v->frame, v->revision, v->current_revision);
}

bool act_dismiss(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, NOTHING, DismissWarning, dismiss_warning);
}

bool act_set(job *j, const arguments *a) {
    if (!JOB_CALL(j, SESSION, GetSession, get_session))
        return false;
    char *machine = must_copy_text(j->reply->session->machine);
    setup s = {0};
    bool good = setup_read(&s, j, machine, &a->list) &&
                JOB_CALL(j, SESSION, Configure, configure, .n_settings = s.setting_count,
                         .settings = s.settings, .n_roms = s.rom_count, .roms = s.roms);
    setup_free(&s);
    free(machine);
    return good;
}

bool act_machines(job *j, const arguments *a) {
    return (!*a->id || job_find_machine(j, a->id)) &&
           JOB_CALL(j, MACHINES, DescribeMachines, describe_machines);
}

bool act_list(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, SESSIONS, ListSessions, list_sessions);
}

bool act_info(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, SESSION, GetSession, get_session);
}

bool act_close(job *j, UNUSED const arguments *a) {
    return act_end_session(j);
}

bool act_invite(job *j, const arguments *a) {
    Mashzal__Role role = strcmp(a->keyword, "owner") == 0    ? MASHZAL__ROLE__ROLE_OWNER
                         : strcmp(a->keyword, "player") == 0 ? MASHZAL__ROLE__ROLE_PLAYER
                                                             : MASHZAL__ROLE__ROLE_SPECTATOR;
    return JOB_CALL(j, INVITATION, Invite, invite, .role = role, .label = a->text);
}

bool act_invitations(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, INVITATIONS, ListInvitations, list_invitations);
}

bool act_revoke(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, Revoke, revoke, .invitation = a->id);
}

bool act_pause(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, NOTHING, SetPaused, set_paused, .paused = true);
}

bool act_resume(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, NOTHING, SetPaused, set_paused, .paused = false);
}

bool act_speed(job *j, const arguments *a) {
    return JOB_CALL(j, NOTHING, SetSpeed, set_speed, .percent = a->count);
}
