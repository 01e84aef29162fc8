#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bumpless {

/// Something that code without Qt says to a user: a literal English format and its arguments. The workstation
/// translates the format; everything else shows english(). Make one with msg().
class Message {
public:
    static constexpr std::size_t kMostArguments = 9;

    Message() = default;
    /// `format` has %1 to %9 where the arguments go.
    Message(std::string format, std::vector<Message> arguments);
    /// Text that is not ours to translate: a name, a path, or the finished English of an older program.
    static Message verbatim(std::string text);

    const std::string& english() const { return english_; }
    bool empty() const { return english_.empty(); }
    /// Empty if the text is verbatim.
    const std::string& format() const { return format_; }
    const std::vector<Message>& arguments() const { return arguments_; }

    bool operator==(const Message& other) const { return english_ == other.english_; }

private:
    std::string english_, format_;
    std::vector<Message> arguments_;
};

/// The index of the argument that belongs at `at`, if a placeholder for one of `count` arguments starts there.
std::optional<std::size_t> placeholderAt(std::string_view format, std::size_t at, std::size_t count);

/// `format` with each of %1 to %9 replaced by that value. What a value holds is not looked at again.
std::string filled(std::string_view format, const std::vector<std::string>& values);

/// A list. The separator is punctuation, never a word. Empty items are left out.
Message joined(std::vector<Message> items, std::string_view separator);

/// A message without arguments that costs nothing until it is needed, for tables and hot paths. Make one with phrase().
struct Phrase {
    const char* text = nullptr;

    explicit operator bool() const { return text != nullptr; }
    operator Message() const { return text != nullptr ? Message(text, {}) : Message(); }
};

consteval Phrase phrase(const char* literal) { return {literal}; }

/// Only a literal converts to this, so that the extraction tool sees every format.
struct LiteralFormat {
    consteval LiteralFormat(const char* literal) : text(literal) {}
    const char* text;
};

inline Message asArgument(Message message) { return message; }
inline Message asArgument(std::string_view text) { return Message::verbatim(std::string(text)); }
template <std::integral Number>
Message asArgument(Number number) {
    static_assert(!std::same_as<Number, char> && !std::same_as<Number, bool>);
    return Message::verbatim(std::to_string(number));
}

/// An argument is a whole number, verbatim text, or another message.
template <class... Arguments>
Message msg(LiteralFormat format, const Arguments&... arguments) {
    static_assert(sizeof...(arguments) <= Message::kMostArguments);
    return {format.text, {asArgument(arguments)...}};
}

}  // namespace bumpless
