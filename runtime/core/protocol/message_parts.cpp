#include "runtime/core/protocol/message_parts.h"

#include <optional>
#include <span>
#include <utility>

namespace bumpless::protocol {
namespace {

constexpr char kVerbatimMark = '=';

void appendParts(std::vector<std::string>& parts, const Message& message) {
    if (message.format().empty()) return parts.push_back(kVerbatimMark + message.english());
    parts.push_back(static_cast<char>('0' + message.arguments().size()) + message.format());
    for (const Message& argument : message.arguments()) appendParts(parts, argument);
}

/// Takes one message from the front of `parts`. `room` is the bytes that formats may still expand to.
std::optional<Message> takeMessage(std::span<const std::string>& parts, std::size_t depth, std::size_t& room) {
    if (parts.empty() || parts.front().empty() || depth > kMaxMessageDepth) return std::nullopt;
    const char mark = parts.front().front();
    std::string text = parts.front().substr(1);
    parts = parts.subspan(1);
    if (mark == kVerbatimMark) return Message::verbatim(std::move(text));
    if (mark < '0' || mark > '9') return std::nullopt;

    std::vector<Message> arguments;
    for (char count = '0'; count < mark; ++count) {
        auto argument = takeMessage(parts, depth + 1, room);
        if (!argument) return std::nullopt;
        arguments.push_back(std::move(*argument));
    }
    // Measured first, since a short format can repeat a long argument many times.
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto index = placeholderAt(text, at, arguments.size());
        const std::size_t size = index ? arguments[*index].english().size() : 1;
        if (size > room) return std::nullopt;
        room -= size;
        if (index) ++at;
    }
    return Message(std::move(text), std::move(arguments));
}

}  // namespace

std::vector<std::string> partsOf(const Message& message) {
    std::vector<std::string> parts;
    if (message.format() == message.english()) return parts;
    if (message.format().empty()) return {{kVerbatimMark}};  // no need to say it twice
    appendParts(parts, message);
    return parts;
}

Message fromParts(std::string english, const std::vector<std::string>& parts) {
    if (parts.empty()) return {std::move(english), {}};
    std::span<const std::string> rest = parts;
    std::size_t room = kMaxMessageDepth * english.size();
    auto message = parts.size() <= kMaxMessageParts ? takeMessage(rest, 1, room) : std::nullopt;
    if (message && rest.empty() && message->english() == english) return std::move(*message);
    return Message::verbatim(std::move(english));
}

}  // namespace bumpless::protocol
