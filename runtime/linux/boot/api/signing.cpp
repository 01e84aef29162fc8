#include "runtime/linux/boot/api/signing.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>

#include <array>
#include <memory>

#include "runtime/core/message_error.h"

namespace bumpless::boot {
namespace {

template <auto release>
struct Releaser {
    void operator()(auto* object) const { release(object); }
};
using Key = std::unique_ptr<EVP_PKEY, Releaser<EVP_PKEY_free>>;
using Buffer = std::unique_ptr<BIO, Releaser<BIO_free>>;
using Context = std::unique_ptr<EVP_MD_CTX, Releaser<EVP_MD_CTX_free>>;

const unsigned char* bytesOf(std::string_view text) { return reinterpret_cast<const unsigned char*>(text.data()); }

Buffer readerOf(const std::string& text) { return Buffer(BIO_new_mem_buf(text.data(), static_cast<int>(text.size()))); }

int noPassphrase(char*, int, int, void*) { return -1; }

Key readKey(BIO* from, decltype(&PEM_read_bio_PUBKEY) read) {
    Key key(read(from, nullptr, noPassphrase, nullptr));
    ERR_clear_error();  // or the next TLS call of this thread would report it
    return key;
}

bool isEd25519(const Key& key) { return key && EVP_PKEY_is_a(key.get(), "ED25519") == 1; }

Key readPrivateKey(const std::string& text) {
    Key key = readKey(readerOf(text).get(), PEM_read_bio_PrivateKey);
    if (!isEd25519(key)) throw MessageError(msg("it is not an Ed25519 private key in PEM form, without a passphrase"));
    return key;
}

std::string textOf(const Key& key, bool withSecret) {
    const Buffer out(BIO_new(BIO_s_mem()));
    const int written = withSecret
                            ? PEM_write_bio_PrivateKey(out.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr)
                            : PEM_write_bio_PUBKEY(out.get(), key.get());
    if (written != 1) throw MessageError(msg("OpenSSL could not write a key"));
    std::string text(BIO_ctrl_pending(out.get()), '\0');
    BIO_read(out.get(), text.data(), static_cast<int>(text.size()));
    return text;
}

}  // namespace

std::string sha256(std::string_view bytes) {
    std::array<unsigned char, 32> digest{};
    std::array<char, 2 * digest.size() + 1> digits{};
    if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, EVP_sha256(), nullptr) != 1 ||
        OPENSSL_buf2hexstr_ex(digits.data(), digits.size(), nullptr, digest.data(), digest.size(), '\0') != 1) {
        throw MessageError(msg("OpenSSL could not make a hash"));
    }
    std::string text = digits.data();
    for (char& digit : text) digit = static_cast<char>(std::tolower(digit));
    return text;
}

std::string makeSigningKey() { return textOf(Key(EVP_PKEY_Q_keygen(nullptr, nullptr, "ED25519")), true); }

std::string publicKeyOf(const std::string& privateKey) { return textOf(readPrivateKey(privateKey), false); }

std::string sign(std::string_view message, const std::string& privateKey) {
    const Key key = readPrivateKey(privateKey);
    const Context context(EVP_MD_CTX_new());
    std::array<unsigned char, kSignatureSize> signature{};
    std::size_t size = signature.size();
    if (EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key.get()) != 1 ||
        EVP_DigestSign(context.get(), signature.data(), &size, bytesOf(message), message.size()) != 1) {
        throw MessageError(msg("OpenSSL could not sign"));
    }
    return {signature.begin(), signature.end()};
}

bool verify(std::string_view message, std::string_view signature, const std::string& publicKey) {
    const Key key = readKey(readerOf(publicKey).get(), PEM_read_bio_PUBKEY);
    const Context context(EVP_MD_CTX_new());
    const bool valid =
        isEd25519(key) && EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1 &&
        EVP_DigestVerify(context.get(), bytesOf(signature), signature.size(), bytesOf(message), message.size()) == 1;
    ERR_clear_error();
    return valid;
}

std::vector<std::string> publicKeysIn(const std::string& text) {
    std::vector<std::string> keys;
    const Buffer reader = readerOf(text);
    while (const Key key = readKey(reader.get(), PEM_read_bio_PUBKEY)) {
        if (isEd25519(key)) keys.push_back(textOf(key, false));
    }
    return keys;
}

}  // namespace bumpless::boot
