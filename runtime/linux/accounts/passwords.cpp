#include "runtime/linux/accounts/passwords.h"

#include <openssl/evp.h>
#include <openssl/rand.h>

#include <algorithm>

#include "runtime/core/message_error.h"
#include "runtime/linux/accounts/refusal.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::accounts {
namespace {

// 16 MiB, five times over. These are part of the format of accounts.json.
constexpr std::uint64_t kCost = 1 << 14, kBlockSize = 8, kPasses = 5;
constexpr int kNonceSize = 12, kTagSize = 16;

using Cipher = std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)>;

std::span<const std::uint8_t> bytesOf(const std::string& text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

std::string scrypt(const std::string& password, const std::string& salt) {
    std::array<std::uint8_t, 32> hash{};
    if (EVP_PBE_scrypt(password.data(), password.size(), bytesOf(salt).data(), salt.size(), kCost, kBlockSize, kPasses,
                       0, hash.data(), hash.size()) != 1) {
        throw MessageError(msg("OpenSSL could not hash a password"));
    }
    return unit::hex(hash);
}

Cipher cipherFor(const std::string& key, const std::uint8_t* nonce, bool encrypting) {
    const unit::Seal derived = unit::Sealer(key).seal(bytesOf("Bumpless accounts"));
    Cipher cipher(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
    if (!cipher ||
        EVP_CipherInit_ex(cipher.get(), EVP_aes_256_gcm(), nullptr, derived.data(), nonce, encrypting) != 1) {
        throw MessageError(msg("OpenSSL could not make a cipher"));
    }
    return cipher;
}

bool transform(const Cipher& cipher, std::span<std::uint8_t> body) {
    int size = 0;
    return EVP_CipherUpdate(cipher.get(), body.data(), &size, body.data(), static_cast<int>(body.size())) == 1 &&
           EVP_CipherFinal_ex(cipher.get(), body.data() + size, &size) == 1;
}

}  // namespace

PasswordHash hashPassword(const std::string& password) {
    const auto characters = std::ranges::count_if(password, [](char byte) { return (byte & 0xC0) != 0x80; });
    if (std::size_t(characters) < kShortestPassword || password.size() > kLongestPassword) {
        throw Refusal(
            msg("a password has at least %1 characters, and at most %2 bytes", kShortestPassword, kLongestPassword));
    }
    const std::string salt = unit::randomSecret();
    return {false, salt, scrypt(password, salt)};
}

bool matches(const PasswordHash& stored, const std::string& password) {
    const std::string hash =
        stored.generated ? unit::hashGeneratedPassword(password, stored.salt) : scrypt(password, stored.salt);
    return hash.size() == stored.hash.size() && CRYPTO_memcmp(hash.data(), stored.hash.data(), hash.size()) == 0;
}

protocol::Bytes encrypt(const std::string& text, const std::string& key) {
    protocol::Bytes message(kNonceSize + kTagSize + text.size());
    const auto body = std::span(message).subspan(kNonceSize + kTagSize);
    std::ranges::copy(text, body.begin());
    if (RAND_bytes(message.data(), kNonceSize) != 1) throw MessageError(msg("OpenSSL could not make random numbers"));
    const Cipher cipher = cipherFor(key, message.data(), true);
    if (!transform(cipher, body) ||
        EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_GET_TAG, kTagSize, &message[kNonceSize]) != 1) {
        throw MessageError(msg("OpenSSL could not encrypt"));
    }
    return message;
}

std::optional<std::string> decrypt(const protocol::Bytes& message, const std::string& key) {
    if (message.size() < kNonceSize + kTagSize) return std::nullopt;
    protocol::Bytes copy = message;
    const auto body = std::span(copy).subspan(kNonceSize + kTagSize);
    const Cipher cipher = cipherFor(key, copy.data(), false);
    if (EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_SET_TAG, kTagSize, &copy[kNonceSize]) != 1 ||
        !transform(cipher, body)) {
        return std::nullopt;
    }
    return std::string(body.begin(), body.end());
}

}  // namespace bumpless::accounts
