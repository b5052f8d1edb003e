// What each person, each room and all of them together use of the server. Budgets form a tree, and
// a charge counts at every level: a pupil's against the pupil, the room, everyone who is not staff,
// and the server.
#pragma once

#include <stdatomic.h>

#include "server/util/limits.h"
#include "server/util/list.h"

typedef enum budget_resource {
    BUDGET_TRANSIT, ///< Requests and replies under way.
    BUDGET_MEDIA,   ///< What has been loaded into machines, while they or their pasts hold it.
    BUDGET_RESOURCES,
} budget_resource;

/// How a person came in. Where there is no room for both, the higher goes first.
typedef enum standing {
    STANDING_STRANGER, ///< Has shown no token.
    STANDING_VISITOR,  ///< May only watch, and try copies.
    STANDING_INVITED,  ///< A player, an owner or a pupil.
    STANDING_STAFF,    ///< A teacher or an admin.
} standing;

typedef enum budget_level {
    LEVEL_PERSON,
    LEVEL_GROUP,  ///< A room, all who share a session, or all visitors.
    LEVEL_PUBLIC, ///< Everyone but staff.
    LEVEL_SERVER,
    BUDGET_LEVELS,
} budget_level;

enum {
    BUDGET_NAME_BYTES = 64,
    /// What a preview or an export is charged from its start: a second machine and a timeline.
    HEAVY_CALL_BYTES = 4 << 20,
};

/// Who someone is, as far as budgets go.
typedef struct budget_holder {
    standing standing;
    char person[BUDGET_NAME_BYTES];
    char group[BUDGET_NAME_BYTES]; ///< Empty for none.
} budget_holder;

typedef struct budget_account {
    size_t most;
    size_t most_for_large; ///< What lies above this is kept for persons who hold little.
    atomic_size_t used;
} budget_account;

typedef struct budget {
    budget_holder holder;
    budget_level level;
    struct budget *parent;
    struct budget_table *table;
    budget_account accounts[BUDGET_RESOURCES];
    size_t connections; ///< For the loop thread.

    /// For the scheduler, under its lock.
    struct worker_use {
        uint64_t recent_nanoseconds, epoch;
        unsigned background_threads;
    } workers;

    list_node in_table;
    atomic_uint references; ///< Private.
} budget;

typedef struct budget_table {
    budget server, public;
    atomic_uint_fast64_t refusals[BUDGET_RESOURCES][BUDGET_LEVELS];
    list budgets; ///< Of persons and groups.

    // Private.
    const limits *limits;
    void *tree;
} budget_table;

// For the loop thread.

void budget_table_init(budget_table *table, const limits *l);
/// Frees the budgets that no one has retained.
void budget_table_sweep(budget_table *table);

/// Finds a person's budget, or makes it. Retain it before the next sweep.
budget *budget_of(budget_table *table, const budget_holder *who);

// For any thread.

/// Both take NULL.
budget *budget_retain(budget *b);
void budget_release(budget *b);

/// Charges a person `size` bytes, or fails with AT_CAPACITY and charges nothing.
bool budget_take(budget *b, budget_resource what, size_t size, error_info *err);
/// Charges for what is there already, even past the limit.
void budget_force(budget *b, budget_resource what, size_t size);
void budget_give(budget *b, budget_resource what, size_t size);

/// The most that budget_take would grant, if `freed` bytes were given back first.
size_t budget_left(const budget *b, budget_resource what, size_t freed);

/// The refusal for one who wants more than is left. Returns false.
bool budget_refuse(const budget *b, budget_resource what, error_info *err);

bool budget_is_overdrawn(const budget *b, budget_resource what);
