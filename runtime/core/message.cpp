#include "runtime/core/message.h"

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

std::string filled(std::string_view format, const std::vector<std::string>& values) {
    std::string text;
    for (std::size_t at = 0; at < format.size(); ++at) {
        const std::size_t index = format[at] == '%' && at + 1 < format.size() ? format[at + 1] - '1' : values.size();
        if (index < values.size()) {
            text += values[index];
            ++at;
        } else {
            text += format[at];
        }
    }
    return text;
}

}  // namespace bumpless
