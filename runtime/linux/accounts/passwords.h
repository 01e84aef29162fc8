#pragma once

#include <optional>
#include <string>

#include "runtime/core/protocol/status.h"

namespace bumpless::accounts {

inline constexpr std::size_t kShortestPassword = 8, kLongestPassword = 256;

struct PasswordHash {
    /// A generated password has 128 random bits, which need no slow hash. People's passwords get scrypt.
    bool generated = false;
    std::string salt, hash;
};

/// Takes about a quarter of a second. Throws Refusal for a password that is too short or too long.
PasswordHash hashPassword(const std::string& password);
bool matches(const PasswordHash& stored, const std::string& password);

/// AES-256-GCM, for hashes that cross the pair's link, which is not encrypted itself.
protocol::Bytes encrypt(const std::string& text, const std::string& key);
std::optional<std::string> decrypt(const protocol::Bytes& message, const std::string& key);

}  // namespace bumpless::accounts
