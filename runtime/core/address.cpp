#include "runtime/core/address.h"

#include <algorithm>
#include <charconv>

namespace bumpless {

std::string Address::text() const {
    return (hostName.find(':') == std::string::npos ? hostName : "[" + hostName + "]") + ":" + std::to_string(port);
}

std::optional<Address> parseAddress(std::string_view text, std::optional<std::uint16_t> usualPort) {
    constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:%";
    constexpr std::size_t kLongestName = 253;
    const bool bracketed = text.starts_with('[');
    const std::size_t end = std::min(bracketed   ? text.find(']')
                                     : usualPort ? text.find(':')
                                                 : text.rfind(':'),
                                     text.size());
    if (end == text.size() && (bracketed || !usualPort)) return std::nullopt;
    Address address{std::string(bracketed ? text.substr(1, end - 1) : text.substr(0, end)), usualPort.value_or(0)};
    text.remove_prefix(bracketed ? end + 1 : end);
    if (address.hostName.empty() || address.hostName.size() > kLongestName) return std::nullopt;
    if (address.hostName.find_first_not_of(kLetters) != std::string::npos) return std::nullopt;
    if (text.empty()) return usualPort ? std::optional(address) : std::nullopt;
    const auto [last, error] = std::from_chars(text.data() + 1, text.data() + text.size(), address.port);
    if (text[0] != ':' || error != std::errc() || last != text.data() + text.size()) return std::nullopt;
    return address;
}

}  // namespace bumpless
