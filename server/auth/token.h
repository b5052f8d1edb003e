// Tokens and the roles that they grant. Only a token's hash is kept. Loop thread only.
#pragma once

#include "cores/blob.h"
#include "mashzal.pb-c.h"
#include "server/util/list.h"

typedef enum role {
    ROLE_NONE = MASHZAL__ROLE__ROLE_NONE,
    ROLE_SPECTATOR = MASHZAL__ROLE__ROLE_SPECTATOR,
    ROLE_PLAYER = MASHZAL__ROLE__ROLE_PLAYER,
    ROLE_OWNER = MASHZAL__ROLE__ROLE_OWNER,
    ROLE_TEACHER = MASHZAL__ROLE__ROLE_TEACHER,
    ROLE_ADMIN = MASHZAL__ROLE__ROLE_ADMIN,
} role;

const char *role_name(role r);

enum {
    ID_LENGTH = 10,     ///< 50 random bits.
    SECRET_LENGTH = 28, ///< 140.
};

/// Fills `text` with `length` random letters and digits, and a NUL.
void random_text(char *text, size_t length);

typedef struct token {
    digest hash;
    char id[ID_LENGTH + 1];
    role role;
    char *label;
    uint64_t expires;        ///< Unix time, or 0 for never.
    struct session *session; ///< NULL for an admin's, a teacher's and the visitors'.
    list_node in_session;    ///< Or in the hall's staff.
    list grants;             ///< Connections that have presented it.
} token;

/// A zeroed table is empty.
typedef struct token_table {
    void *tree;
} token_table;

/// A new token, and the secret that it is known by.
token *token_issue(token_table *table, role r, const char *label, char secret[SECRET_LENGTH + 1]);
/// A token that was issued earlier, or NULL if the table has it already.
token *token_adopt(token_table *table, digest hash, const char *id, role r, const char *label);

token *token_find(const token_table *table, const char *secret);
token *token_find_hash(const token_table *table, bytes hash);

bool token_has_expired(const token *t);

/// It must have no grants left.
void token_free(token_table *table, token *t);
