#include "runtime/linux/unit/secrets.h"

#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509.h>

#include <array>
#include <memory>
#include <span>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::unit {
namespace {

using Digest = std::array<unsigned char, 32>;

// Passwords are generated, 128 bits strong, so stretching them further would only slow each login.
constexpr int kHashRounds = 1000;

void require(bool done, Phrase failure) {
    if (!done) throw MessageError(failure);
}

const unsigned char* unsignedChars(const char* text) { return reinterpret_cast<const unsigned char*>(text); }

template <class Write>
void savePem(const std::string& path, Write write) {
    const std::unique_ptr<BIO, decltype(&BIO_free)> memory(BIO_new(BIO_s_mem()), BIO_free);
    if (!memory || !write(memory.get())) throw MessageError(msg("OpenSSL could not encode %1", path));
    char* text = nullptr;
    const auto size = static_cast<std::size_t>(BIO_get_mem_data(memory.get(), &text));
    os::replaceFile(path, {text, size});
}

}  // namespace

std::string hex(std::span<const std::uint8_t> bytes) {
    constexpr const char* kDigits = "0123456789abcdef";
    std::string text;
    for (const std::uint8_t byte : bytes) text += {kDigits[byte >> 4], kDigits[byte & 15]};
    return text;
}

std::string randomSecret() {
    std::array<unsigned char, 16> bytes{};
    require(RAND_bytes(bytes.data(), bytes.size()) == 1, phrase("OpenSSL could not make random numbers"));
    return hex(bytes);
}

Sealer::Sealer(const std::string& key) : context_(nullptr, EVP_MAC_CTX_free) {
    const std::unique_ptr<EVP_MAC, decltype(&EVP_MAC_free)> hmac(EVP_MAC_fetch(nullptr, "HMAC", nullptr), EVP_MAC_free);
    if (hmac) context_.reset(EVP_MAC_CTX_new(hmac.get()));
    std::string digest = "SHA256";
    const std::array parameters{OSSL_PARAM_construct_utf8_string("digest", digest.data(), 0),
                                OSSL_PARAM_construct_end()};
    require(context_ && EVP_MAC_init(context_.get(), unsignedChars(key.data()), key.size(), parameters.data()),
            phrase("OpenSSL could not use the pair's key"));
}

Seal Sealer::seal(std::span<const std::uint8_t> message) {
    Seal result{};
    std::size_t size = 0;
    if (!EVP_MAC_init(context_.get(), nullptr, 0, nullptr) ||
        !EVP_MAC_update(context_.get(), message.data(), message.size()) ||
        !EVP_MAC_final(context_.get(), result.data(), &size, result.size())) {
        require(false, phrase("OpenSSL could not seal a message"));
    }
    return result;
}

bool Sealer::isSealed(std::span<const std::uint8_t> message) {
    if (message.size() < sizeof(Seal)) return false;
    const Seal expected = seal(message.first(message.size() - sizeof(Seal)));
    return CRYPTO_memcmp(expected.data(), message.last(sizeof(Seal)).data(), sizeof(Seal)) == 0;
}

std::string hashGeneratedPassword(const std::string& password, const std::string& salt) {
    Digest hash{};
    require(PKCS5_PBKDF2_HMAC(password.data(), static_cast<int>(password.size()), unsignedChars(salt.data()),
                              static_cast<int>(salt.size()), kHashRounds, EVP_sha256(), hash.size(), hash.data()),
            phrase("OpenSSL could not hash a password"));
    return hex(hash);
}

User makeUser(const std::string& name, const std::string& password) {
    const std::string salt = randomSecret();
    return {name, salt, hashGeneratedPassword(password, salt)};
}

std::string createIdentity(const Folder& folder) {
    const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(EVP_EC_gen("P-256"), EVP_PKEY_free);
    const std::unique_ptr<X509, decltype(&X509_free)> owner(X509_new(), X509_free);
    X509* certificate = owner.get();
    require(key && certificate, phrase("OpenSSL could not make a key"));
    X509_NAME* name = X509_get_subject_name(certificate);
    // Clients pin the certificate, so it has no use for an expiry date.
    require(X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, unsignedChars("Bumpless unit"), -1, -1, 0) &&
                X509_set_issuer_name(certificate, name) && ASN1_INTEGER_set(X509_get_serialNumber(certificate), 1) &&
                X509_gmtime_adj(X509_getm_notBefore(certificate), 0) &&
                ASN1_TIME_set_string(X509_getm_notAfter(certificate), "99991231235959Z") &&
                X509_set_pubkey(certificate, key.get()) && X509_sign(certificate, key.get(), EVP_sha256()),
            phrase("OpenSSL could not make a certificate"));
    savePem(folder.privateKey(),
            [&](BIO* out) { return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr); });
    savePem(folder.certificate(), [&](BIO* out) { return PEM_write_bio_X509(out, certificate); });
    return fingerprint(certificate);
}

std::string fingerprint(const X509* certificate) {
    Digest digest{};
    require(certificate && X509_digest(certificate, EVP_sha256(), digest.data(), nullptr),
            phrase("OpenSSL could not read the certificate"));
    return hex(digest);
}

std::string fingerprintOf(const std::string& certificate, const std::string& privateKey) {
    const auto streamOf = [](const std::string& text) {
        return std::unique_ptr<BIO, decltype(&BIO_free)>(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())),
                                                         BIO_free);
    };
    const auto noPassword = [](char*, int, int, void*) { return 0; };
    const std::unique_ptr<X509, decltype(&X509_free)> read(
        PEM_read_bio_X509(streamOf(certificate).get(), nullptr, noPassword, nullptr), X509_free);
    const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
        PEM_read_bio_PrivateKey(streamOf(privateKey).get(), nullptr, noPassword, nullptr), EVP_PKEY_free);
    require(read && key && X509_check_private_key(read.get(), key.get()) == 1,
            phrase("the key and the certificate do not belong together"));
    return fingerprint(read.get());
}

}  // namespace bumpless::unit
