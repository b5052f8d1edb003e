#include "cli/show.h"

#include <inttypes.h>

#include "cli/json.h"
#include "proto/wire.h"

// ---- JSON

static void print_message(const job *j, const ProtobufCMessage *message) {
    buffer line = {0};
    json_add_message(&line, message);
    output_buffer(j->out, &line);
}

bool show_as_json(const job *j) {
    if (!j->options->json)
        return false;
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(&mashzal__reply__descriptor, j->reply->result_case);
    buffer line = {0};
    bool wrapped = !field || field->type != PROTOBUF_C_TYPE_MESSAGE;
    buffer_fill(&line, '{', wrapped);
    if (field && wrapped)
        buffer_printf(&line, "\"%s\":", field->name);
    if (field)
        json_add_field(&line, &j->reply->base, field);
    buffer_fill(&line, '}', wrapped);
    output_buffer(j->out, &line);
    return true;
}

void show_json_only(const job *j, UNUSED const arguments *a) {
    show_as_json(j);
}

void show_file(const job *j, const arguments *a) {
    if (!j->options->json || strcmp(a->file, "-") == 0)
        return;
    buffer line = {0};
    buffer_printf(&line, "{\"file\":");
    json_add_string(&line, a->file);
    buffer_printf(&line, ",\"bytes\":%zu}", j->reply->file->contents.len);
    output_buffer(j->out, &line);
}

// ---- Machines

/// Adds a cell of `text` and, if there are any, `before` and the items.
static void list_cell(table *t, const char *text, const char *before, char *const *items,
                      size_t count) {
    buffer cell = {0};
    for (size_t i = 0; i < count; i++)
        buffer_printf(&cell, "%s%s", i ? ", " : before, items[i]);
    table_cell(t, "%s%s", text, buffer_text(&cell));
    buffer_free(&cell);
}

static void print_section(const job *j, const char *title, table *t) {
    if (t->cells.count)
        fprintf(j->out, "\n%s:\n", title);
    table_print(t, j->out, "  ");
}

static void print_settings_and_roms(const job *j, const Mashzal__Machine *m) {
    table t = {.columns = 3};
    for (size_t i = 0; i < m->n_settings; i++) {
        const Mashzal__SettingInfo *s = m->settings[i];
        table_cell(&t, "%s=%s", s->name, s->initial);
        list_cell(&t, s->n_switches ? "00 to FF" : "", "", s->choices, s->n_choices);
        table_cell(&t, "%s", s->label);
    }
    for (size_t i = 0; i < m->n_roms; i++) {
        table_cell(&t, "%s", m->roms[i]->name);
        table_cell(&t, "a file");
        list_cell(&t, m->roms[i]->label, "; on the server: ", m->roms[i]->dumps,
                  m->roms[i]->n_dumps);
    }
    print_section(j, "Settings", &t);
}

static void print_media(const job *j, const Mashzal__Machine *m) {
    table t = {.columns = 4};
    for (size_t i = 0; i < m->n_slots; i++) {
        const Mashzal__SlotInfo *s = m->slots[i];
        table_cell(&t, "%s", s->name);
        table_cell(&t, "%s", s->label);
        list_cell(&t, "", "export: ", s->exports, s->n_exports);
        list_cell(&t, "", "blank: ", s->blanks, s->n_blanks);
    }
    print_section(j, "Slots", &t);
    t.columns = 2;
    for (size_t i = 0; i < m->n_formats; i++) {
        table_cell(&t, "%s", m->formats[i]->label);
        list_cell(&t, "", "", m->formats[i]->extensions, m->formats[i]->n_extensions);
    }
    print_section(j, "Formats", &t);
    for (size_t i = 0; i < m->n_demos; i++) {
        table_cell(&t, "%s", m->demos[i]->name);
        table_cell(&t, "%s", m->demos[i]->label);
    }
    print_section(j, "Demos", &t);
}

static void print_spaces_and_keys(const job *j, const Mashzal__Machine *m) {
    table t = {.columns = 3};
    for (size_t i = 0; i < m->n_spaces; i++) {
        table_cell(&t, "%s", m->spaces[i]->name);
        table_cell(&t, "%" PRIu32 " bytes", m->spaces[i]->size);
        table_cell(&t, "%s", m->spaces[i]->label);
    }
    print_section(j, "Address spaces", &t);
    t.columns = 8;
    for (size_t i = 0; i < m->n_keys || i % t.columns; i++)
        table_cell(&t, "%s", i < m->n_keys ? m->keys[i]->name : "");
    print_section(j, "Keys", &t);
}

static void show_machine(const job *j, const Mashzal__Machine *m) {
    if (j->options->json) {
        print_message(j, &m->base);
        return;
    }
    output_line(j->out, "%s: %s", m->id, m->name);
    output_lines(j->out, m->summary);
    output_lines(j->out, m->hint);
    print_settings_and_roms(j, m);
    print_media(j, m);
    print_spaces_and_keys(j, m);
}

void show_machines(const job *j, const arguments *a) {
    const Mashzal__MachineList *all = j->reply->machines;
    if (!*a->id && show_as_json(j))
        return;
    table t = {.columns = 3};
    for (size_t i = 0; i < all->n_machines; i++) {
        const Mashzal__Machine *m = all->machines[i];
        if (strcmp(a->id, m->id) == 0) {
            show_machine(j, m);
        } else if (!*a->id) {
            table_cell(&t, "%s", m->id);
            table_cell(&t, "%s", m->name);
            table_cell(&t, "%s", m->summary);
        }
    }
    table_print(&t, j->out, "");
}

// ---- Sessions

static void pace_cell(table *t, const Mashzal__Session *s) {
    if (s->asleep)
        table_cell(t, "asleep");
    else if (s->paused || !s->speed_percent)
        table_cell(t, "%s", s->paused ? "paused" : "flat out");
    else
        table_cell(t, "%" PRIu32 "%%", s->speed_percent);
}

void show_enum_cell(table *t, const ProtobufCEnumDescriptor *type, int value) {
    buffer name = {0};
    json_add_enum_name(&name, type, value);
    table_cell(t, "%s", buffer_text(&name));
    buffer_free(&name);
}

void show_sessions(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = TABLE_HEADED("ID", "MACHINE", "SPEED", "VIEWERS", "NAME");
    for (size_t i = 0; i < j->reply->sessions->n_sessions; i++) {
        const Mashzal__Session *s = j->reply->sessions->sessions[i];
        table_cell(&t, "%s", s->id);
        table_cell(&t, "%s", s->machine);
        pace_cell(&t, s);
        table_cell(&t, "%" PRIu32, s->viewers);
        table_cell(&t, "%s", s->name);
    }
    table_print(&t, j->out, "");
}

static void add_row(table *t, const char *name, const char *value) {
    table_cell(t, "%s", name);
    table_cell(t, "%s", value);
}

void show_session(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    const Mashzal__Session *s = j->reply->session;
    table t = {.columns = 2};
    add_row(&t, "id", s->id);
    add_row(&t, "name", s->name);
    add_row(&t, "machine", s->machine);
    table_cell(&t, "your role");
    show_enum_cell(&t, &mashzal__role__descriptor, s->role);
    table_cell(&t, "speed");
    pace_cell(&t, s);
    if (*s->stop_reason)
        add_row(&t, "stopped", s->stop_reason);
    if (*s->store_trouble)
        add_row(&t, "not stored", s->store_trouble);
    if (s->warning)
        add_row(&t, "warning", s->warning->text);
    table_cell(&t, "viewers");
    table_cell(&t, "%" PRIu32, s->viewers);
    for (size_t i = 0; i < s->n_settings; i++)
        add_row(&t, s->settings[i]->name, s->settings[i]->value);
    for (size_t i = 0; i < s->n_roms; i++)
        add_row(&t, s->roms[i]->name, *s->roms[i]->label ? s->roms[i]->label : "built in");
    for (size_t i = 0; i < s->n_slots; i++) {
        const Mashzal__Slot *slot = s->slots[i];
        table_cell(&t, "%s", slot->name);
        table_cell(&t, "%s%s", slot->loaded ? slot->medium : "empty",
                   slot->written && !slot->exported ? " (written; export it to keep it)" : "");
    }
    table_print(&t, j->out, "");
}

static void print_link(const job *j, const char *before, const char *token) {
    const char *fragment = strrchr(j->link, '#');
    int size = (int)(fragment ? (size_t)(fragment - j->link) : strlen(j->link));
    output_line(j->out, "%s%s%.*s#token=%s", before, *before ? " " : "", size, j->link, token);
}

/// The id alone is on the first line, and the link on the second, for shell scripts.
static void print_id_and_link(const job *j, const char *id, const char *token) {
    output_line(j->out, "%s", id);
    print_link(j, "", token);
}

void show_forked(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    for (size_t i = 0; i < j->reply->forked->n_sessions; i++) {
        const Mashzal__Created *made = j->reply->forked->sessions[i];
        print_link(j, made->session ? made->session->id : "?", made->owner_token);
    }
}

void show_created(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        print_id_and_link(j, j->session, j->reply->created->owner_token);
}

void show_invitation(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        print_id_and_link(j, j->reply->invitation->id, j->reply->invitation->token);
}

void show_invitations(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = TABLE_HEADED("ID", "ROLE", "LABEL");
    for (size_t i = 0; i < j->reply->invitations->n_invitations; i++) {
        const Mashzal__Invitation *invitation = j->reply->invitations->invitations[i];
        table_cell(&t, "%s", invitation->id);
        show_enum_cell(&t, &mashzal__role__descriptor, invitation->role);
        table_cell(&t, "%s", invitation->label);
    }
    table_print(&t, j->out, "");
}

// ---- What is in a machine

void show_loaded(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        output_line(j->out, "%s: %s", j->reply->loaded->format, j->reply->loaded->note);
}

void show_text(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        output_lines(j->out, j->reply->text);
}

void show_memory(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    buffer line = {0};
    output_add_hex(&line, wire_bytes(j->reply->memory));
    output_buffer(j->out, &line);
}

void show_hash(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    for (size_t i = 0; i < j->reply->hash.len; i++)
        fprintf(j->out, "%02x", j->reply->hash.data[i]);
    fputc('\n', j->out);
}

void show_watched(const job *j, UNUSED const arguments *a) {
    fprintf(j->out,
            j->options->json ? "{\"frames\":%" PRIu64 ",\"bytes\":%" PRIu64 "}\n"
                             : "%" PRIu64 " frames, %" PRIu64 " bytes\n",
            j->reply->ran->frames, j->bytes_watched);
}

// ---- Headings, warnings and failures

void show_heading(job *j) {
    if (j->heading)
        output_line(j->out, "==> %s <==", j->heading);
    j->heading = NULL;
}

void show_warnings(const job *j, const char *where) {
    if (!j->reply)
        return;
    if (j->reply->result_case == MASHZAL__REPLY__RESULT_LOADED)
        for (size_t i = 0; i < j->reply->loaded->n_warnings; i++)
            output_line(j->notes, "%s: warning: %s", where, j->reply->loaded->warnings[i]);
    const Mashzal__Session *made =
        j->reply->result_case == MASHZAL__REPLY__RESULT_CREATED ? j->reply->created->session : NULL;
    if (made && made->warning)
        output_line(j->notes, "%s: warning: %s", where, made->warning->text);
    if (j->reply->result_case == MASHZAL__REPLY__RESULT_TYPED)
        for (size_t i = 0; i < j->reply->typed->n_warnings; i++)
            output_line(j->notes, "%s: warning: %s", where, j->reply->typed->warnings[i]);
    if (j->reply->result_case == MASHZAL__REPLY__RESULT_RAN && *j->reply->ran->stop_reason &&
        !j->reply->ran->found)
        output_line(j->notes, "%s: warning: stopped early: %s", where, j->reply->ran->stop_reason);
}

/// The screen's text after a failed expectation, else NULL. Valid until the next call.
static const char *screen_at_fault(job *j) {
    error_info cause = j->error;
    bool good = j->session[0] && job_exit_status(j) == EXIT_FAILED &&
                JOB_CALL(j, TEXT, ReadText, read_text);
    j->error = cause;
    return good ? j->reply->text : NULL;
}

void show_failure(job *j, const char *where) {
    if (j->options->phrases)
        output_phrase(j->notes, where, j->error.phrase);
    else
        output_line(j->notes, "%s: %s", where, j->error.message);
    mashzal_status status = failure_status(&j->error);
    const char *screen = screen_at_fault(j);
    if (!j->options->json) {
        if (screen) {
            show_heading(j);
            output_lines(j->out, screen);
        }
        return;
    }
    buffer line = {0};
    buffer_printf(&line, "{\"error\":{\"code\":\"%s\",\"message\":",
                  status == MASHZAL_PENDING ? "not_shown" : mashzal_status_name(status));
    json_add_string(&line, j->error.message);
    if (j->in_script) {
        buffer_printf(&line, ",\"where\":");
        json_add_string(&line, where);
    }
    if (screen) {
        buffer_printf(&line, ",\"text\":");
        json_add_string(&line, screen);
    }
    buffer_printf(&line, "}}");
    output_buffer(j->out, &line);
}
