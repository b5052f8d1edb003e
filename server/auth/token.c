#include "server/auth/token.h"

#include <assert.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "server/util/thread_role.h"

/// A token begins with its hash. How long comparing hashes takes tells nothing of the secret.
static int by_hash(const void *a, const void *b) {
    return memcmp(a, b, sizeof(digest));
}

token *token_adopt(token_table *table, digest hash, const char *id, role r, const char *label) {
    ASSERT_LOOP_THREAD();
    if (tfind(&hash, &table->tree, by_hash))
        return NULL;
    token *t = must_allocate(1, sizeof *t);
    *t = (token){.hash = hash, .role = r, .label = must_copy_text(label)};
    snprintf(t->id, sizeof t->id, "%s", id);
    if (!tsearch(t, &table->tree, by_hash))
        abort();
    return t;
}

token *token_issue(token_table *table, role r, const char *label, char secret[SECRET_LENGTH + 1]) {
    char id[ID_LENGTH + 1];
    random_text(id, ID_LENGTH);
    random_text(secret, SECRET_LENGTH);
    return token_adopt(table, digest_of(bytes_of_text(secret)), id, r, label);
}

token *token_find_hash(const token_table *table, bytes hash) {
    ASSERT_LOOP_THREAD();
    token **found = hash.size == DIGEST_BYTES ? tfind(hash.data, &table->tree, by_hash) : NULL;
    return found ? *found : NULL;
}

token *token_find(const token_table *table, const char *secret) {
    digest hash = digest_of(bytes_of_text(secret));
    return token_find_hash(table, (bytes){hash.value, DIGEST_BYTES});
}

bool token_has_expired(const token *t) {
    return t->expires && (uint64_t)time(NULL) >= t->expires;
}

void token_free(token_table *table, token *t) {
    ASSERT_LOOP_THREAD();
    assert(!t->grants.count);
    tdelete(t, &table->tree, by_hash);
    list_remove(&t->in_session);
    free(t->label);
    free(t);
}
