#include "compiler/project/settings/rule.h"

#include <stdexcept>

namespace bumpless::settings {

Path operator+(Path path, const Path& more) {
    for (const Step& step : more) path.push_back(step);
    return path;
}

std::string nameOf(const Path& path) {
    std::string name;
    for (const Step& step : path) {
        if (const int* index = std::get_if<int>(&step)) {
            name.append("[").append(std::to_string(*index)).append("]");
        } else {
            name.append(name.empty() ? "" : ".").append(std::get<std::string>(step));
        }
    }
    return name;
}

const Rule* Rule::part(const Step& step) const {
    const std::string* name = std::get_if<std::string>(&step);
    if (type != (name ? Type::Section : Type::Items)) return nullptr;
    for (const Rule& each : parts) {
        if (!name || *name == each.key || (!name->empty() && *name == each.camelKey)) return &each;
    }
    return nullptr;
}

const Member* Rule::memberIn(const Value& object) const {
    const Member* member = object.find(key);
    return member || camelKey.empty() ? member : object.find(camelKey);
}

const Rule& ruleAt(const Path& path) {
    const Rule* rule = &projectRule();
    for (const Step& step : path) {
        rule = rule->part(step);
        if (!rule) throw std::logic_error(nameOf(path) + " has no rule");
    }
    return *rule;
}

}  // namespace bumpless::settings
