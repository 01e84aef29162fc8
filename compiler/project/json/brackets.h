#pragma once

#include "compiler/project/json/value.h"

namespace bumpless::settings {

/// The text of a list or an object, cut into its entries, so that some can change while the rest keep their layout.
class Brackets {
public:
    struct Entry {
        std::string separator;  ///< The comma before it and the space around that. Empty for the usual one.
        std::string head;       ///< In an object, all from the key up to the value.
        std::string value;
    };

    /// `step` is the text's indentation for one level.
    Brackets(std::string_view text, const Value& container, std::string step);

    /// An entry that is laid out like those that are there. `key` is empty in a list.
    Entry newEntry(std::string_view key, const Value& value) const;
    std::string text() const;

    std::vector<Entry> entries;

private:
    std::string opening_, closing_, separator_, colon_ = ": ";
    std::string margin_, step_;
    bool spreadsFlatValues_ = false;
};

/// The spaces and tabs that start the line which holds the offset.
std::string marginAt(std::string_view text, std::uint32_t offset);

/// On one line if the value is flat, else as toLines() has it.
std::string laidOut(const Value& value, const std::string& margin, const std::string& step);

}  // namespace bumpless::settings
