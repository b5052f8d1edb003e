#include "cli/show.h"

static const char *code_of(const Mashzal__Room *room) {
    return room->joining ? room->code : "closed";
}

void show_rooms(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = TABLE_HEADED("ID", "MACHINE", "CODE", "PUPILS", "NAME");
    for (size_t i = 0; i < j->reply->rooms->n_rooms; i++) {
        const Mashzal__Room *room = j->reply->rooms->rooms[i];
        table_cell(&t, "%s", room->id);
        table_cell(&t, "%s", room->machine);
        table_cell(&t, "%s", code_of(room));
        table_cell(&t, "%zu", room->n_pupils);
        table_cell(&t, "%s", room->name);
    }
    table_print(&t, j->out, "");
}

void show_room(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    const Mashzal__Room *room = j->reply->room;
    output_line(j->out, "%s", room->id);
    output_line(j->out, "%s%s", room->code, room->joining ? "" : " (closed to new pupils)");
    if (!room->n_pupils)
        return;
    table t = TABLE_HEADED("SESSION", "PIN", "STATE", "NAME");
    for (size_t i = 0; i < room->n_pupils; i++) {
        const Mashzal__Pupil *pupil = room->pupils[i];
        table_cell(&t, "%s", pupil->session);
        table_cell(&t, "%s", pupil->pin);
        table_cell(&t, "%s%s", pupil->present ? "here" : "away",
                   pupil->hand_raised ? ", hand" : "");
        table_cell(&t, "%s", pupil->name);
    }
    table_print(&t, j->out, "");
}

void show_report(const job *j, const arguments *a) {
    // Standard output may already hold the report's file.
    bool taken = strcmp(a->target, "-") == 0;
    if (taken || show_as_json(j))
        return;
    table t = TABLE_HEADED("PUPIL", "RESULT");
    for (size_t i = 0; i < j->reply->report->n_outcomes; i++) {
        const Mashzal__Outcome *outcome = j->reply->report->outcomes[i];
        table_cell(&t, "%s", outcome->name);
        table_cell(&t, "%s%s", outcome->ok ? "ok" : "FAILED: ", outcome->detail);
    }
    table_print(&t, j->out, "");
}
