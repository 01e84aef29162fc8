#include "compiler/project/settings/setting.h"

#include <algorithm>

namespace bumpless::settings {

Setting::Setting(const Document& document, const Value& root)
    : document_(&document), rule_(&projectRule()), given_(&root) {}

Setting Setting::part(Step step, const Rule& rule, const Value* value) const {
    Setting inner = *this;
    if (path_.empty()) inner.manner_ = rule.manner;
    inner.rule_ = &rule;
    inner.given_ = value && value->isNull() && inner.manner_ == Manner::Lenient ? nullptr : value;
    inner.path_.push_back(std::move(step));
    return inner;
}

Setting Setting::operator[](const std::string& key) const {
    const Rule& rule = ruleAt(path_ + Path{key});
    const Member* member = rule.memberIn(value());
    return part(member ? member->key : key, rule, member ? &member->value : nullptr);
}

std::vector<Setting> Setting::items() const {
    std::vector<Setting> all;
    for (const Value& item : value().items()) all.push_back(part(int(all.size()), rule_->parts.front(), &item));
    return all;
}

std::optional<double> Setting::number() const {
    return value().isNumber() ? std::optional(value().number()) : std::nullopt;
}

std::size_t Setting::indexOfWord() const { return std::ranges::find(rule_->words, text()) - rule_->words.begin(); }

void Setting::refuse(const Message& cause, const Path& below) const { document_->refuse(path_ + below, cause); }

}  // namespace bumpless::settings
