#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "runtime/linux/unit/folder.h"

struct evp_mac_ctx_st;
struct x509_st;

namespace bumpless::unit {

std::string hex(std::span<const std::uint8_t> bytes);

/// 128 random bits, in hex.
std::string randomSecret();

using Seal = std::array<std::uint8_t, 32>;

/// HMAC-SHA256 with one key, for one thread at a time. Once made, it takes none of the locks that OpenSSL shares
/// among threads.
class Sealer {
public:
    explicit Sealer(const std::string& key);

    Seal seal(std::span<const std::uint8_t> message);
    /// Whether the message ends with the seal of all that comes before.
    bool isSealed(std::span<const std::uint8_t> message);

private:
    std::unique_ptr<evp_mac_ctx_st, void (*)(evp_mac_ctx_st*)> context_;
};

/// For a password from randomSecret(). Those that people choose belong to runtime/linux/accounts.
User makeUser(const std::string& name, const std::string& password);
std::string hashGeneratedPassword(const std::string& password, const std::string& salt);

/// Writes a new private key and a self-signed certificate into the folder, and returns the fingerprint.
std::string createIdentity(const Folder& folder);

/// The certificate's SHA-256, in lower-case hex.
std::string fingerprint(const x509_st* certificate);
/// The same from PEM. Throws std::runtime_error unless the key is the certificate's.
std::string fingerprintOf(const std::string& certificate, const std::string& privateKey);

}  // namespace bumpless::unit
