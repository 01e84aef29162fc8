#pragma once

#include <functional>

#include "compiler/project/settings/rule.h"
#include "compiler/syntax/source.h"
#include "runtime/core/message_error.h"

namespace bumpless::settings {

class Setting;

/// A fault in project.json. what() is "FILE:LINE:COLUMN: " and the statement.
struct Error : MessageError {
    Error(const std::string& file, std::string at, Path wrong, Message why, Message whole);

    std::string place;  ///< ":LINE:COLUMN", to follow the file's name. Empty if the statement has them.
    Path setting;
    Message cause;
    Message statement;  ///< The cause, with the setting's name where it lacks that.
};

/// The text of project.json, and what it says. An edit changes only the text of the values that it concerns.
class Document {
public:
    /// An empty text stands for a project without the file. Throws Error if the text is not JSON.
    explicit Document(SourceFile file);

    const std::string& text() const { return file_.text; }

    /// Checks what stands under a key at the top against its rule, and nothing else, so that a fault in one section
    /// stops only what needs that section. Throws Error.
    Setting read(const std::string& key) const&;
    Setting read(const std::string& key) const&& = delete;

    /// As it is written, right or wrong. Null if it is absent.
    const Value* find(const Path& path) const;

    /// Throws Error, with the place of the setting, or else of the nearest thing around it that the file has.
    [[noreturn]] void refuse(const Path& path, const Message& cause) const;

    /// Makes what leads to the path, if need be; an index past the end appends. Inside the value, a key that has its
    /// default is not added, and a key that has no rule is not removed. The value is not checked.
    void set(const Path& path, const Value& value);
    void remove(const Path& path);
    /// Passes each setting that names a variable through `renamed`, even if its section has a fault.
    void renameVariables(const std::function<std::string(const std::string&)>& renamed);

private:
    void replaceRoot(const std::string& text);

    SourceFile file_;
    Value root_;
};

/// The text of a new project.json with these keys besides the format.
std::string newText(Object members);

}  // namespace bumpless::settings
