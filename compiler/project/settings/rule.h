#pragma once

#include <optional>

#include "compiler/project/json/value.h"
#include "runtime/core/message.h"

namespace bumpless::settings {

inline constexpr int kProjectFormat = 1;

/// A key, or an index in a list.
using Step = std::variant<std::string, int>;
/// From the top of project.json: {"modbus", "devices", 0, "unit"}.
struct Path : std::vector<Step> {
    using vector::vector;
};

Path operator+(Path path, const Path& more);
/// As messages have it: modbus.devices[0].unit
std::string nameOf(const Path& path);

/// How a section is read and how its faults are worded. The sections of version 0.1 differ in both, and users' files
/// and scripts rely on that. A new section is Plain.
enum class Manner : std::uint8_t {
    Plain,
    Labelled,  ///< Each message is "the setting: the cause".
    Lenient,   ///< A null is as good as no value, and 5.0 is a whole number.
};

/// What one setting may be. The reader, the writer, the rename, the schema and the manual's page all follow these.
struct Rule {
    enum class Type : std::uint8_t {
        Section,   ///< An object with the keys in `parts`, and no others.
        Items,     ///< A list of what the one rule in `parts` describes.
        Text,      ///< Any text.
        Name,      ///< Text that is not empty.
        Variable,  ///< A Name that a rename of the variable changes.
        Choice,    ///< One of `words`.
        Whole,     ///< From `least` to `most`.
        Number,    ///< With or without a fraction.
        Amount,    ///< A Number that is not negative.
        Flag,      ///< true or false.
        Constant,  ///< A Number, a Flag or one of `words`.
    };

    std::string_view key = {};  ///< In snake_case. Empty for the items of a list.
    Type type = Type::Section;
    bool required = false;
    Value usual = {};                  ///< The default. Null if there is none, or if it depends on other things.
    std::int64_t least = 0, most = 0;  ///< For Items, `most` limits their number unless it is 0.
    std::vector<std::string_view> words = {};
    std::string_view camelKey = {};  ///< The spelling of version 0.1, if that differs.
    Manner manner = Manner::Plain;   ///< Set on a key at the top, for all that is below it.
    /// Words the refusal of a value that is not among `words`, or of an item too many, in place of the usual message.
    Message (*refusal)(const Rule& rule, const Value& value) = nullptr;

    // For the manual and the schema, in Markdown.
    std::string_view title = {};  ///< Of a Section.
    std::string_view meaning = {};
    std::string_view usualInWords = {};  ///< Shown in place of `usual`.
    std::string_view limitInWords = {};  ///< What the code that uses the setting checks besides.

    std::vector<Rule> parts = {};

    /// By either spelling. Null if there is no such part.
    const Rule* part(const Step& step) const;
    /// The member of the object that gives this setting, in either spelling.
    const Member* memberIn(const Value& object) const;
};

/// The rule of the whole file, from keys.cpp.
const Rule& projectRule();
/// Throws std::logic_error if there is no such setting.
const Rule& ruleAt(const Path& path);

}  // namespace bumpless::settings
