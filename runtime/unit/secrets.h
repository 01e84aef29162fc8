#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/unit/folder.h"

struct x509_st;

namespace bumpless::unit {

/// 128 random bits, in hex.
std::string randomSecret();

/// HMAC-SHA256.
using Seal = std::array<std::uint8_t, 32>;
Seal seal(const std::string& key, std::span<const std::uint8_t> message);
/// Whether the message ends with the seal of all that comes before.
bool isSealed(const std::string& key, std::span<const std::uint8_t> message);

User makeUser(const std::string& name, const std::string& password);
bool authenticate(const std::vector<User>& users, const std::string& name, const std::string& password);

/// Writes a new private key and a self-signed certificate into the folder, and returns the fingerprint.
std::string createIdentity(const Folder& folder);

/// The certificate's SHA-256, in lower-case hex.
std::string fingerprint(const x509_st* certificate);

}  // namespace bumpless::unit
