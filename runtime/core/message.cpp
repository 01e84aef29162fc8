#include "runtime/core/message.h"

#include <algorithm>
#include <utility>

namespace bumpless {

Message::Message(std::string format, std::vector<Message> arguments)
    : format_(std::move(format)), arguments_(std::move(arguments)) {
    std::vector<std::string> values;
    for (const Message& argument : arguments_) values.push_back(argument.english_);
    english_ = filled(format_, values);
}

Message Message::verbatim(std::string text) {
    Message message;
    message.english_ = std::move(text);
    return message;
}

std::optional<std::size_t> placeholderAt(std::string_view format, std::size_t at, std::size_t count) {
    if (format[at] != '%' || at + 1 == format.size()) return std::nullopt;
    const auto index = static_cast<std::size_t>(format[at + 1] - '1');
    return index < count ? std::optional(index) : std::nullopt;
}

std::string filled(std::string_view format, const std::vector<std::string>& values) {
    std::string text;
    for (std::size_t at = 0; at < format.size(); ++at) {
        if (const auto index = placeholderAt(format, at, values.size())) {
            text += values[*index];
            ++at;
        } else {
            text += format[at];
        }
    }
    return text;
}

Message joined(std::vector<Message> items, std::string_view separator) {
    std::erase_if(items, [](const Message& item) { return item.empty(); });
    if (items.size() <= 1) return items.empty() ? Message() : std::move(items.front());
    if (std::ranges::all_of(items, [](const Message& item) { return item.format().empty(); })) {
        std::string text;
        for (const Message& item : items) text.append(text.empty() ? "" : separator).append(item.english());
        return Message::verbatim(std::move(text));
    }
    // In groups, so that a long list nests only a few levels deep.
    std::vector<Message> groups;
    for (std::size_t at = 0; at < items.size();) {
        std::string format;
        std::vector<Message> group;
        while (at < items.size() && group.size() < Message::kMostArguments) {
            format.append(group.empty() ? "" : separator).append({'%', static_cast<char>('1' + group.size())});
            group.push_back(std::move(items[at++]));
        }
        groups.emplace_back(std::move(format), std::move(group));
    }
    return joined(std::move(groups), separator);
}

}  // namespace bumpless
