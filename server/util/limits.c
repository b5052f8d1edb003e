#include "server/util/limits.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "assembler/assembler.h"
#include "machines/board.h"
#include "machines/common/names.h"

typedef struct limit_info {
    const char *name;
    size_t offset;
    const char *initial;
    uint32_t most; ///< LIMIT_NONE if it may be lifted.
    const char *help;
} limit_info;

#define AT(field) offsetof(limits, field)

static const limit_info table[] = {
    {"login-bytes", AT(login_bytes), "4K", 1 << 20, "a message before Hello"},
    {"login-seconds", AT(login_seconds), "10", 3600, "from connecting to Hello"},
    {"heartbeat-milliseconds", AT(heartbeat_milliseconds), "800", 60000,
     "three missed let a page's keys go"},
    {"silence-seconds", AT(silence_seconds), "50", 3600, "silence that ends a connection"},
    {"file-bytes", AT(file_bytes), "64M", 1 << 30, "a file, also after unpacking"},
    {"name-bytes", AT(name_bytes), "200", MEDIA_NAME_BYTES - 1, "a name or label"},
    {"text-bytes", AT(text_bytes), "256K", KEYBOARD_MAX_TEXT, "text waiting to be typed"},
    {"source-bytes", AT(source_bytes), "4M", ASM_MOST_SOURCE_BYTES,
     "a program's sources, or its symbols"},
    {"requests-per-second", AT(requests_per_second), "200", LIMIT_NONE, "on one connection"},
    {"input-events-per-second", AT(input_events_per_second), "1000", LIMIT_NONE,
     "on one connection"},
    {"pending-requests", AT(pending_requests), "2000", LIMIT_NONE, "unanswered, on one connection"},
    {"transit-bytes", AT(transit_bytes), "512M", LIMIT_NONE, "all requests and replies under way"},
    {"transit-seconds", AT(transit_seconds), "60", 86400,
     "to hold part of that while it is scarce"},
    {"media-mebibytes", AT(media_mebibytes), "2048", LIMIT_NONE, "loaded by all but staff"},
    {"visitor-media-bytes", AT(visitor_media_bytes), "16M", LIMIT_NONE,
     "in the trials of one address"},
    {"person-percent", AT(person_percent), "10", 100, "of transit and media, for one person"},
    {"room-percent", AT(room_percent), "50", 100, "of those, for a room or all visitors"},
    {"public-percent", AT(public_percent), "75", 100, "of transit and room items, for non-staff"},
    {"stall-seconds", AT(stall_seconds), "5", LIMIT_NONE, "that one reader may hold others up"},
    {"spectator-looks-per-second", AT(spectator_looks_per_second), "200", LIMIT_NONE,
     "at one session; a screenshot is 20"},
    {"wrong-tokens-per-minute", AT(wrong_tokens_per_minute), "10", LIMIT_NONE, "from one address"},
    {"wrong-codes-per-minute", AT(wrong_codes_per_minute), "600", LIMIT_NONE,
     "before right ones fail too"},
    {"new-pupils-per-minute", AT(new_pupils_per_minute), "5", LIMIT_NONE, "on one connection"},
    {"sessions", AT(sessions), "2000", LIMIT_NONE, "on the server"},
    {"load-percent", AT(load_percent), "80", LIMIT_NONE, "of the workers' time, for real time"},
    {"connections", AT(connections), "10000", LIMIT_NONE, "on the server"},
    {"invitations", AT(invitations), "100", LIMIT_NONE, "tokens of one session"},
    {"lease-seconds", AT(keyboard_seconds), "10", 3600, "silence that loses the keyboard"},
    {"trials", AT(trials), "20", LIMIT_NONE, "forks that spectators try, on the server"},
    {"trial-seconds", AT(trial_seconds), "900", 86400, "how long one lasts"},
    {"teacher-rooms", AT(teacher_rooms), "20", LIMIT_NONE, "rooms of one teacher"},
    {"room-pupils", AT(room_pupils), "100", 1000, "in one room"},
    {"room-item-bytes", AT(room_item_bytes), "1G", LIMIT_NONE, "snapshots and media of one room"},
    {"check-seconds", AT(check_seconds), "30", 3600, "real time to check one pupil's work"},
    {"run-seconds", AT(run_seconds), "3600", 366 * 86400, "guest time in one Run"},
    {"viewer-bytes", AT(viewer_bytes), "64K", 1 << 30, "backlog at which a viewer skips frames"},
    {"rewind-seconds", AT(rewind_seconds), "300", 86400, "guest time that a session remembers"},
    {"rewind-bytes", AT(rewind_bytes), "2M", 1 << 30, "memory that it may take for that"},
    {"idle-seconds", AT(idle_seconds), "600", LIMIT_NONE, "until an unused session sleeps"},
    {"session-items", AT(session_items), "100", LIMIT_NONE, "snapshots and media of one session"},
    {"session-item-bytes", AT(session_item_bytes), "256M", LIMIT_NONE, "their size together"},
    {"store-mebibytes", AT(store_mebibytes), "0", LIMIT_NONE, "the size of the store"},
};

bool limits_set(limits *l, const char *name, const char *value, error_info *err) {
    static const char units[] = "KMG";
    int index = NAMES_FIND(table, COUNT_OF(table), name, "limit", ERROR_BAD_SETTING, err);
    if (index < 0)
        return false;
    const limit_info *info = &table[index];
    char *end;
    uint64_t number = strtoull(value, &end, 10);
    number = LESSER(number, (uint64_t)LIMIT_NONE + 1);
    end += strspn(end, " ");
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        number <<= 10 * (unit - units + 1);
        end += strcasecmp(end + 1, "iB") == 0 ? 3 : 1;
    }
    if (!isdigit((unsigned char)*value) || *end)
        return error_raise(err, ERROR_BAD_SETTING,
                           "%s: \"%s\" is not a whole number such as 200 or 64K", info->name,
                           value);
    number = number ? number : LIMIT_NONE;
    if (number > info->most)
        return error_raise(err, ERROR_BAD_SETTING, "%s must be from 1 to %u", info->name,
                           info->most);
    *(uint32_t *)((char *)l + info->offset) = number;
    return true;
}

void limits_init(limits *l) {
    error_info err;
    for (size_t i = 0; i < COUNT_OF(table); i++)
        limits_set(l, table[i].name, table[i].initial, &err);
}

void limits_print(FILE *out) {
    for (size_t i = 0; i < COUNT_OF(table); i++)
        fprintf(out, "  %-26s %6s  %s%s\n", table[i].name, table[i].initial, table[i].help,
                table[i].most == LIMIT_NONE ? " (0: no limit)" : "");
}
