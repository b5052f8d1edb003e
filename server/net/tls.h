// The certificate and key that the daemon shows. Loop thread only.
#pragma once

#include <openssl/ssl.h>

#include "base/error.h"

/// A zeroed one is empty.
typedef struct tls_identity {
    X509 *certificate;
    STACK_OF(X509) * chain;
    EVP_PKEY *key;
} tls_identity;

/// Reads two PEM files, which may be the same. On failure the identity stays as it was.
bool tls_load(tls_identity *identity, const char *certificate_path, const char *key_path,
              error_info *err);

/// Has every handshake use the identity as it is at that moment.
void tls_serve(tls_identity *identity, SSL_CTX *context);

/// The Unix time at which the certificate runs out.
int64_t tls_expiry(const tls_identity *identity);

void tls_free(tls_identity *identity);
