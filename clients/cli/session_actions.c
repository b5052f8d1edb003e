#include <stdlib.h>
#include <unistd.h>

#include "base/utf8.h"
#include "cli/actions.h"
#include "lib/failure.h"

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

static bool setup_read(setup *s, job *j, const char *machine_id, const words *pairs) {
    if (!pairs->count)
        return true;
    const Mashzal__Machine *machine = job_find_machine(j, machine_id);
    if (!machine)
        return false;
    s->settings = must_allocate(pairs->count / 2, sizeof(Mashzal__Setting *));
    s->roms = must_allocate(pairs->count / 2, sizeof(Mashzal__RomFile *));
    for (char **pair = pairs->items; pair < pairs->items + pairs->count; pair += 2) {
        if (takes_file(j, machine, pair[0], pair[1])) {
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

static bool create(job *j, char *machine, const setup *s, Mashzal__File *snapshot) {
    if (!act_end_session(j) ||
        !JOB_CALL(j, CREATED, CreateSession, create_session, .machine = machine,
                  .name = (char *)j->options->name, .snapshot = snapshot,
                  .n_settings = s->setting_count, .settings = s->settings, .n_roms = s->rom_count,
                  .roms = s->roms, .paused = j->in_script || j->options->paused,
                  .transient = j->in_script))
        return false;
    const Mashzal__Session *made = j->reply->created->session;
    if (!made)
        return failure_raise(&j->error, MASHZAL_BAD_MESSAGE, "the server did not name the session");
    utf8_copy(j->session, sizeof j->session, made->id);
    return true;
}

bool act_create(job *j, const arguments *a) {
    setup s = {0};
    bool good = setup_read(&s, j, a->id, &a->list) && create(j, a->id, &s, NULL);
    setup_free(&s);
    return good;
}

bool act_open(job *j, const arguments *a) {
    Mashzal__File *snapshot = job_read_file(j, a->file);
    bool good = snapshot && create(j, NULL, &(setup){0}, snapshot);
    job_free_file(snapshot);
    return good;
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
