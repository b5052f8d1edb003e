#include "server/net/tls.h"

#include <openssl/err.h>

#include "base/file.h"
#include "base/text_file.h"

enum {
    LARGEST_FILE = 1 << 20,
};

typedef bool pem_reader(tls_identity *to, BIO *pem, error_info *err);

static bool read_certificates(tls_identity *to, BIO *pem, error_info *err) {
    to->certificate = PEM_read_bio_X509(pem, NULL, NULL, NULL);
    if (!to->certificate)
        return error_raise(err, ERROR_UNKNOWN_FORMAT, "it holds no certificate in PEM format");
    to->chain = sk_X509_new_null();
    for (X509 *next; (next = PEM_read_bio_X509(pem, NULL, NULL, NULL));)
        sk_X509_push(to->chain, next);
    return ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE ||
           error_raise(err, ERROR_DAMAGED_FILE, "a certificate of its chain is damaged");
}

/// OpenSSL would otherwise ask at the terminal.
// NOLINTNEXTLINE(readability-non-const-parameter): the type is OpenSSL's.
static int refuse_passphrase(char *to, int capacity, int writing, void *asked) {
    (void)to, (void)capacity, (void)writing;
    *(bool *)asked = true;
    return -1;
}

static bool read_key(tls_identity *to, BIO *pem, error_info *err) {
    bool locked = false;
    to->key = PEM_read_bio_PrivateKey(pem, NULL, refuse_passphrase, &locked);
    if (!to->key)
        return error_raise(err, ERROR_UNKNOWN_FORMAT, "%s",
                           locked ? "the key has a passphrase; remove it with openssl pkey"
                                  : "it holds no private key in PEM format");
    return X509_check_private_key(to->certificate, to->key) == 1 ||
           error_raise(err, ERROR_BAD_SETTING, "the key is not that of the first certificate");
}

static bool read_pem(tls_identity *to, const char *option, const char *path, pem_reader *read,
                     error_info *err) {
    buffer file = {0}, text = {0};
    bool ok = file_read(path, LARGEST_FILE, &file, err);
    if (ok) {
        // What is not text is left to the reader, which says what it wanted.
        text_file_decode(buffer_bytes(&file), &text, err);
        BIO *pem = BIO_new_mem_buf(buffer_text(&text), -1);
        ok = read(to, pem, err);
        if (!ok)
            error_prefix(err, path);
        BIO_free(pem);
    }
    if (!ok)
        error_prefix(err, option);
    buffer_free(&file);
    buffer_free(&text);
    return ok;
}

static int show(SSL *handshake, void *context) {
    const tls_identity *identity = context;
    return SSL_use_cert_and_key(handshake, identity->certificate, identity->key, identity->chain,
                                1);
}

/// What the system's policy forbids, such as a short key, would fail at every handshake.
static bool check_policy(tls_identity *identity, const char *path, error_info *err) {
    SSL_CTX *context = SSL_CTX_new(TLS_server_method());
    SSL *trial = SSL_new(context);
    bool ok = trial && show(trial, identity);
    const char *why = ERR_reason_error_string(ERR_peek_last_error());
    SSL_free(trial);
    SSL_CTX_free(context);
    return ok || error_raise(err, ERROR_UNSUPPORTED, "tls-cert: %s: OpenSSL refuses it: %s", path,
                             why ? why : "no reason given");
}

bool tls_load(tls_identity *identity, const char *certificate_path, const char *key_path,
              error_info *err) {
    tls_identity next = {0};
    bool ok = read_pem(&next, "tls-cert", certificate_path, read_certificates, err) &&
              read_pem(&next, "tls-key", key_path, read_key, err) &&
              check_policy(&next, certificate_path, err);
    // An error left in the thread's queue would be taken for that of the next connection.
    ERR_clear_error();
    tls_free(ok ? identity : &next);
    if (ok)
        *identity = next;
    return ok;
}

void tls_serve(tls_identity *identity, SSL_CTX *context) {
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_cert_cb(context, show, identity);
}

int64_t tls_expiry(const tls_identity *identity) {
    struct tm end = {0};
    ASN1_TIME_to_tm(X509_get0_notAfter(identity->certificate), &end);
    return timegm(&end);
}

void tls_free(tls_identity *identity) {
    X509_free(identity->certificate);
    sk_X509_pop_free(identity->chain, X509_free);
    EVP_PKEY_free(identity->key);
    *identity = (tls_identity){0};
}
