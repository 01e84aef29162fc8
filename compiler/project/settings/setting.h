#pragma once

#include "compiler/project/settings/document.h"

namespace bumpless::settings {

/// One setting of a document together with its rule. It may be absent. It lasts until the document changes.
class Setting {
public:
    /// The key must have a rule. The file may have it in either spelling.
    Setting operator[](const std::string& key) const;
    std::vector<Setting> items() const;

    bool given() const { return given_ != nullptr; }
    /// The default, if the setting is not given.
    const Value& value() const { return given_ ? *given_ : rule_->usual; }
    const std::string& text() const { return value().text(); }
    bool flag() const { return value().flag(); }
    std::int64_t whole() const { return static_cast<std::int64_t>(value().number()); }
    std::optional<double> number() const;
    /// The enumerator that stands where the word does among the rule's.
    template <class Enum>
    Enum choice() const {
        return static_cast<Enum>(indexOfWord());
    }

    const Rule& rule() const { return *rule_; }
    Manner manner() const { return manner_; }
    /// With keys as the file spells them.
    const Path& path() const { return path_; }
    std::string name() const { return nameOf(path_); }
    /// Throws Error, for this setting or for one `below` it.
    [[noreturn]] void refuse(const Message& cause, const Path& below = {}) const;

private:
    friend class Document;
    Setting(const Document& document, const Value& root);
    Setting part(Step step, const Rule& rule, const Value* value) const;
    std::size_t indexOfWord() const;

    const Document* document_;
    const Rule* rule_;
    const Value* given_;
    Manner manner_ = Manner::Plain;
    Path path_;
};

}  // namespace bumpless::settings
