// Tokens and the roles that they grant. Only a token's hash is kept. Loop thread only.
#pragma once

#include "cores/blob.h"
#include "server/auth/role.h"
#include "server/util/list.h"
#include "server/util/random_id.h"

typedef struct token {
    digest hash;
    char id[ID_LENGTH + 1];
    role role;
    char *label;
    uint64_t expires;        ///< Unix time, or 0 for never.
    struct session *session; ///< NULL for an admin's, a teacher's and the visitors'.
    list_node in_session;    ///< Or in the registry's `staff`.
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
