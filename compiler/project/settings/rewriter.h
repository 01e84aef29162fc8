#pragma once

#include <functional>
#include <span>

#include "compiler/project/settings/rule.h"

namespace bumpless::settings {

class Brackets;

inline constexpr const char* kUsualIndent = "    ";

/// Works out the edits of a Document. Each public function returns the new text of the root value.
class Rewriter {
public:
    using Renamer = std::function<std::string(const std::string&)>;

    Rewriter(std::string_view text, const Value& root);

    std::string with(const Path& path, const Value& value) const;
    /// The path must lead to a value.
    std::string without(const Path& path) const;
    std::string withVariables(const Renamer& renamed) const;

private:
    using Steps = std::span<const Step>;

    // Each of these returns the new text of `old`. A rule is null where the file leaves the table of keys.
    std::string setBelow(const Value& old, const Rule* rule, Steps path, const Value& value) const;
    std::string removeBelow(const Value& old, const Rule* rule, Steps path) const;
    std::string renameBelow(const Value& old, const Rule* rule, const Renamer& renamed) const;
    std::string merge(const Value& old, const Rule* rule, const Value& wanted) const;
    std::string mergeMembers(const Value& old, const Rule* rule, const Value& wanted) const;
    std::string mergeItems(const Value& old, const Rule* rule, const Value& wanted) const;
    std::string replace(const Value& old, const Value& value) const;
    std::string keep(const Value& old) const;

    /// The value as it is first written: inside what leads to it, without defaults, and in the file's spelling.
    Value toWrite(const Rule* rule, Steps path, const Value& value) const;
    std::string spelling(const Rule* rule, const std::string& key) const;
    Brackets bracketsOf(const Value& container) const;

    std::string_view text_;
    const Value& root_;
    std::string step_;
    bool camelCase_;
};

}  // namespace bumpless::settings
