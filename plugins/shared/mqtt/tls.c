#include "mqtt/tls.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>

static struct login_error *error_of(const SSL *connection)
{
    return SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection));
}

static int on_verified(int is_valid, X509_STORE_CTX *store)
{
    const SSL *connection = X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx());

    if (!is_valid) {
        login_fail(error_of(connection),
                   "its certificate is not trusted (%s); check ca_file, and that the certificate "
                   "names this host",
                   X509_verify_cert_error_string(X509_STORE_CTX_get_error(store)));
    }
    return is_valid;
}

/* Sets SNI, by which a server with several names picks its certificate. */
static void on_progress(const SSL *connection, int stage, int value)
{
    X509_VERIFY_PARAM *wanted = SSL_CTX_get0_param(SSL_get_SSL_CTX(connection));

    (void)value;
    if ((stage & SSL_CB_HANDSHAKE_START) != 0) {
        SSL_set_tlsext_host_name((SSL *)connection, X509_VERIFY_PARAM_get0_host(wanted, 0));
    }
}

static bool expect_host(SSL_CTX *context, const char *host)
{
    X509_VERIFY_PARAM *wanted = SSL_CTX_get0_param(context);

    X509_VERIFY_PARAM_set_hostflags(wanted, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return X509_VERIFY_PARAM_set1_ip_asc(wanted, host) == 1 ||
           X509_VERIFY_PARAM_set1_host(wanted, host, 0) == 1;
}

static bool load_authorities(SSL_CTX *context, const char *ca_file, struct login_error *error)
{
    if (ca_file == NULL) {
        return SSL_CTX_set_default_verify_paths(context) == 1 ||
               login_fail(error, "the system's authorities cannot be read; give a ca_file");
    }
    return SSL_CTX_load_verify_locations(context, ca_file, NULL) == 1 ||
           login_fail(error, "ca_file %s is unreadable, or holds no PEM certificate", ca_file);
}

static bool load_identity(SSL_CTX *context, const struct login *login, struct login_error *error)
{
    if (login->cert_file == NULL) {
        return true;
    }
    if (SSL_CTX_use_certificate_chain_file(context, login->cert_file) != 1) {
        return login_fail(error, "cert_file %s is unreadable, or holds no PEM certificate",
                          login->cert_file);
    }

    /* An empty passphrase, or OpenSSL would wait for one at the terminal. */
    SSL_CTX_set_default_passwd_cb_userdata(context, (void *)"");
    return SSL_CTX_use_PrivateKey_file(context, login->key_file, SSL_FILETYPE_PEM) == 1 ||
           login_fail(error, "key_file %s is unreadable, encrypted, or not the key of cert_file",
                      login->key_file);
}

SSL_CTX *tls_new(const struct login *login, struct login_error *error)
{
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    const bool is_valid = context != NULL && expect_host(context, login->host) &&
                          load_authorities(context, login->ca_file, error) &&
                          load_identity(context, login, error);

    ERR_clear_error();
    if (!is_valid) {
        login_fail(error, "TLS cannot be set up");
        SSL_CTX_free(context);
        return NULL;
    }

    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_app_data(context, error);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, on_verified);
    SSL_CTX_set_info_callback(context, on_progress);
    return context;
}
