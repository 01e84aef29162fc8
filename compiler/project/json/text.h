#pragma once

// JSON as text. Only text.cpp includes the JSON library, which is slow to compile.

#include <optional>

#include "compiler/project/json/value.h"
#include "runtime/core/message.h"

namespace bumpless::settings {

/// Copying, comparing and printing a value recurse.
inline constexpr std::size_t kMostNesting = 200;

struct BadJson {
    Message cause;
    std::optional<std::uint32_t> offset;  ///< Nothing if the cause names the line and column itself.
};

/// `text` is UTF-8, and shorter than 4 GiB.
std::variant<Value, BadJson> parseJson(std::string_view text);

std::string toLine(const Value& value);

/// With a line for each part, which starts with `margin` and one more `step` for each level. A list or object that
/// holds no other stays on one line, unless it is `value` itself.
std::string toLines(const Value& value, const std::string& margin, const std::string& step);

/// Whether it has no list or object inside.
bool isFlat(const Value& value);

}  // namespace bumpless::settings
