#pragma once

// Ed25519 and SHA-256. Failures throw std::runtime_error.

#include <string>
#include <string_view>
#include <vector>

namespace bumpless::boot {

inline constexpr std::size_t kSignatureSize = 64;

/// In lower-case hex.
std::string sha256(std::string_view bytes);

/// A private key, as PEM: what `openssl genpkey -algorithm ed25519` writes.
std::string makeSigningKey();

/// As PEM.
std::string publicKeyOf(const std::string& privateKey);
std::string sign(std::string_view message, const std::string& privateKey);
bool verify(std::string_view message, std::string_view signature, const std::string& publicKey);

/// Each Ed25519 public key in a PEM text, as publicKeyOf() would give it.
std::vector<std::string> publicKeysIn(const std::string& text);

/// A short name, for messages.
inline std::string keyName(const std::string& publicKey) { return sha256(publicKey).substr(0, 12); }

}  // namespace bumpless::boot
