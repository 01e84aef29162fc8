#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bumpless {

inline constexpr const char* kLoopback = "127.0.0.1";

/// A place on a network.
struct Address {
    std::string hostName = kLoopback;  ///< Or an IP address.
    std::uint16_t port = 0;

    std::string text() const;
};

/// Reads HOST:PORT or [IPV6]:PORT. With a `usualPort` the port may be left out; without, so may the brackets.
std::optional<Address> parseAddress(std::string_view text, std::optional<std::uint16_t> usualPort = {});

/// For runtime/core/protocol/fields.h.
void describe(auto& visit, Address& address) {
    visit(1, address.hostName);
    visit(2, address.port);
}

}  // namespace bumpless
