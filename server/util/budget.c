#include "server/util/budget.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "server/util/thread_role.h"

enum {
    /// A person holds little with at most this fraction of what one may hold.
    LITTLE_FRACTION = 16,
};

static size_t percent_of(size_t whole, uint32_t percent) {
    return whole == SIZE_MAX ? SIZE_MAX : (size_t)((double)whole * percent / 100);
}

static size_t bytes_of_limit(uint32_t limit, unsigned shift) {
    return limit == LIMIT_NONE ? SIZE_MAX : (size_t)limit << shift;
}

/// What the levels are percentages of.
static size_t total_of(const limits *l, budget_resource what) {
    if (what == BUDGET_MEDIA)
        return bytes_of_limit(l->media_mebibytes, 20);
    return GREATER(bytes_of_limit(l->transit_bytes, 0),
                   3 * limits_largest_message(l) + HEAVY_CALL_BYTES);
}

/// Whatever the percentages, a person can handle a file of the largest size. In transit it is there
/// twice for a moment; in a machine it may lie beside another.
static size_t least_share(const limits *l, budget_resource what) {
    size_t wanted = what == BUDGET_MEDIA ? 2 * (size_t)l->file_bytes
                                         : 2 * (limits_largest_message(l) + HEAVY_CALL_BYTES);
    return LESSER(wanted, total_of(l, what));
}

static size_t most_for(const budget *b, budget_resource what) {
    const limits *l = b->table->limits;
    bool is_staff = b->holder.standing == STANDING_STAFF;
    if (b->level == LEVEL_SERVER)
        return what == BUDGET_MEDIA ? SIZE_MAX : total_of(l, what);
    if (is_staff)
        return SIZE_MAX;
    if (what == BUDGET_MEDIA && b->level == LEVEL_PERSON && b->holder.standing < STANDING_INVITED)
        return bytes_of_limit(l->visitor_media_bytes, 0);
    uint32_t percent = b->level == LEVEL_PERSON  ? l->person_percent
                       : b->level == LEVEL_GROUP ? l->room_percent
                       : what == BUDGET_TRANSIT  ? l->public_percent
                                                 : 100;
    return GREATER(percent_of(total_of(l, what), percent), least_share(l, what));
}

static void init(budget *b, budget_table *table, budget_level level, budget *parent) {
    b->table = table;
    b->level = level;
    b->parent = budget_retain(parent);
    bool is_shared = level == LEVEL_GROUP || level == LEVEL_PUBLIC;
    for (budget_resource what = 0; what < BUDGET_RESOURCES; what++) {
        budget_account *a = &b->accounts[what];
        a->most_for_large = a->most = most_for(b, what);
        if (is_shared)
            a->most_for_large = GREATER(percent_of(a->most, 75), least_share(table->limits, what));
    }
}

void budget_table_init(budget_table *table, const limits *l) {
    *table = (budget_table){.limits = l};
    init(&table->server, table, LEVEL_SERVER, NULL);
    init(&table->public, table, LEVEL_PUBLIC, &table->server);
}

/// A budget begins with its holder.
static int by_holder(const void *left, const void *right) {
    const budget_holder *a = left, *b = right;
    int order = strcmp(a->person, b->person);
    order = order ? order : strcmp(a->group, b->group);
    return order ? order : (int)a->standing - (int)b->standing;
}

static budget *add(budget_table *table, const budget_holder *who, budget_level level,
                   budget *parent) {
    budget *b = must_allocate(1, sizeof *b);
    b->holder = *who;
    init(b, table, level, parent);
    if (!tsearch(b, &table->tree, by_holder))
        abort();
    list_append(&table->budgets, &b->in_table);
    return b;
}

static budget *parent_of(budget_table *table, const budget_holder *who) {
    if (who->standing == STANDING_STAFF)
        return &table->server;
    if (!*who->group)
        return &table->public;
    budget_holder group = *who;
    *group.person = 0;
    budget **found = tfind(&group, &table->tree, by_holder);
    return found ? *found : add(table, &group, LEVEL_GROUP, &table->public);
}

budget *budget_of(budget_table *table, const budget_holder *who) {
    ASSERT_LOOP_THREAD();
    budget **found = tfind(who, &table->tree, by_holder);
    return found ? *found : add(table, who, LEVEL_PERSON, parent_of(table, who));
}

/// A group is older than its members, so it goes in the same sweep as the last of them.
void budget_table_sweep(budget_table *table) {
    ASSERT_LOOP_THREAD();
    for (list_node *node = table->budgets.last; node;) {
        budget *b = CONTAINER_OF(node, budget, in_table);
        node = node->previous;
        if (b->references)
            continue;
        tdelete(b, &table->tree, by_holder);
        list_remove(&b->in_table);
        budget_release(b->parent);
        free(b);
    }
}

budget *budget_retain(budget *b) {
    if (b)
        b->references++;
    return b;
}

void budget_release(budget *b) {
    if (b)
        b->references--;
}

static size_t room_below(size_t most, size_t used) {
    return most > used ? most - used : 0;
}

/// What one level has left for a person.
static size_t left_at(const budget *level, const budget *person, budget_resource what,
                      size_t freed) {
    const budget_account *a = &level->accounts[what], *own = &person->accounts[what];
    size_t used = room_below(a->used, freed);
    size_t little = room_below(own->most / LITTLE_FRACTION, room_below(own->used, freed));
    return GREATER(room_below(a->most_for_large, used), LESSER(room_below(a->most, used), little));
}

static const budget *tightest(const budget *b, budget_resource what, size_t freed) {
    const budget *found = b;
    for (const budget *level = b->parent; level; level = level->parent)
        if (left_at(level, b, what, freed) <= left_at(found, b, what, freed))
            found = level;
    return found;
}

size_t budget_left(const budget *b, budget_resource what, size_t freed) {
    return left_at(tightest(b, what, freed), b, what, freed);
}

void budget_force(budget *b, budget_resource what, size_t size) {
    for (; b; b = b->parent)
        b->accounts[what].used += size;
}

void budget_give(budget *b, budget_resource what, size_t size) {
    for (; b; b = b->parent)
        b->accounts[what].used -= size;
}

/// The charge comes first, so that two threads cannot both have the last bytes.
bool budget_take(budget *b, budget_resource what, size_t size, error_info *err) {
    budget_force(b, what, size);
    if (budget_left(b, what, size) >= size)
        return true;
    budget_give(b, what, size);
    return budget_refuse(b, what, err);
}

static void describe_transit_limit(const budget *full, error_info *err) {
    size_t most = full->accounts[BUDGET_TRANSIT].most;
    if (full->level == LEVEL_PERSON)
        error_set(err, ERROR_AT_CAPACITY,
                  "you are at your limit of %zu bytes in transit; let your other requests end",
                  most);
    else if (full->level == LEVEL_GROUP)
        error_set(
            err, ERROR_AT_CAPACITY,
            "you and those with you are at your limit of %zu bytes in transit; try again soon",
            most);
    else
        error_set(err, ERROR_AT_CAPACITY,
                  "the server is at its limit of %zu bytes in transit; try again soon", most);
}

static void describe_media_limit(const budget *full, error_info *err) {
    size_t most = full->accounts[BUDGET_MEDIA].most;
    if (full->level == LEVEL_PERSON)
        error_set(err, ERROR_AT_CAPACITY,
                  "the media that you have loaded may come to %zu bytes; eject one, or choose a "
                  "smaller one",
                  most);
    else
        error_set(err, ERROR_AT_CAPACITY,
                  "the media that you and others have loaded may come to %zu bytes; eject one, or "
                  "try again later",
                  most);
}

bool budget_refuse(const budget *b, budget_resource what, error_info *err) {
    const budget *full = tightest(b, what, 0);
    b->table->refusals[what][full->level]++;
    (what == BUDGET_TRANSIT ? describe_transit_limit : describe_media_limit)(full, err);
    return false;
}

bool budget_is_overdrawn(const budget *b, budget_resource what) {
    while (b && b->accounts[what].used <= b->accounts[what].most)
        b = b->parent;
    return b != NULL;
}
