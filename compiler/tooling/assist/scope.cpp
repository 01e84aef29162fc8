#include "compiler/tooling/assist/scope.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/semantics/declarations/declarations.h"
#include "compiler/syntax/parser.h"

namespace bumpless::assist {
namespace {

constexpr std::size_t kMostInstances = 256;

bool isHidden(const sem::Variable& variable) {
    return variable.name.starts_with("__") || variable.name.starts_with('%');
}

ast::Expr parsePath(std::string_view path) {
    std::vector<Diagnostic> problems;
    ast::Expr expr = parseValue({std::string(path), {}}, 0, problems);
    return problems.empty() ? expr : ast::Expr{};
}

const sem::Type* typeOf(const sem::Model& model, const sem::Pou* pou, const ast::Expr& path) {
    using enum ast::ExprKind;
    const sem::Type* type = nullptr;
    if (path.kind == Name) {
        const sem::Pou* program = findPou(model, path.text);
        if (program && program->kind == sem::PouKind::Program) type = program->type;
        if (const sem::Variable* variable = findVariable(model, pou, path.text)) type = variable->type;
    } else if (path.kind == Bit) {
        type = sem::elementary(sem::TypeKind::Bool);
    } else if (path.kind == Member || path.kind == Index || path.kind == Dereference) {
        const sem::Type* whole = typeOf(model, pou, path.operands[0]);
        // Without a variable in front, it may be a list of globals.
        const sem::Variable* member = path.kind != Member ? nullptr
                                      : whole             ? sem::findMember(whole, path.name().text)
                                                          : findVariable(model, nullptr, path.name().text);
        type = member ? member->type : whole && path.kind != Member ? whole->element : nullptr;
    }
    return type && type->isReference ? type->element : type;
}

class InstanceFinder {
public:
    explicit InstanceFinder(const sem::Pou& pou) : pou_(pou) {}

    void look(const sem::Type* type, const Instance& place) {
        if (found.size() >= kMostInstances || !holdsAny(type)) return;
        if (type->pou == &pou_) return found.push_back(place);
        for (const sem::Variable* member : type->members)
            if (member->section != sem::Section::InOut)
                look(member->type, {place.core, place.name + "." + member->name});
        const std::int64_t count = type->kind == sem::TypeKind::Array ? type->size / type->element->size : 0;
        for (std::int64_t position = 0; position < count && found.size() < kMostInstances; ++position) {
            std::string indices;
            std::int64_t rest = position;
            for (auto bounds = type->dimensions.rbegin(); bounds != type->dimensions.rend(); rest /= bounds++->count())
                indices.insert(0, std::to_string(bounds->low + rest % bounds->count()) + (indices.empty() ? "" : ","));
            look(type->element, {place.core, place.name + "[" + indices + "]"});
        }
    }

    std::vector<Instance> found;

private:
    bool holdsAny(const sem::Type* type) {
        if (type->pou == &pou_) return true;
        if (!sem::isAggregate(type)) return false;
        if (const auto known = holds_.find(type); known != holds_.end()) return known->second;
        const bool holds =
            type->element ? holdsAny(type->element) : std::ranges::any_of(type->members, [&](auto* member) {
                return member->section != sem::Section::InOut && holdsAny(member->type);
            });
        return holds_[type] = holds;
    }

    const sem::Pou& pou_;
    std::unordered_map<const sem::Type*, bool> holds_;
};

/// Spells paths as a controller knows them. Each of these gives nothing for what is no such path.
class LiveNamer {
public:
    LiveNamer(const sem::Model& model, const sem::Pou& pou, const Instance& instance)
        : model_(model), pou_(pou), instance_(instance) {}

    std::string nameOf(const ast::Expr& path) {
        using enum ast::ExprKind;
        if (path.kind == Name) return rootNamed(path.text);
        if (path.kind != Member && path.kind != Bit && path.kind != Index) return {};
        std::string name = nameOf(path.operands[0]);
        if (name.empty()) return {};
        if (path.kind == Bit) return name + "." + std::to_string(path.integer);
        if (path.kind == Member) return name + "." + path.name().text;
        for (std::size_t i = 1; i < path.operands.size(); ++i) {
            const std::string index = indexOf(path.operands[i]);
            if (index.empty()) return {};
            name += (i == 1 ? "[" : ",") + index;
        }
        return name + "]";
    }

    bool isFixed = true;

private:
    std::string rootNamed(const std::string& name) {
        const sem::Variable* variable = findVariable(model_, &pou_, name);
        if (!variable) return {};
        isFixed = isFixed && variable->section != sem::Section::InOut;
        return (variable->owner ? instance_.name : instance_.core) + "." + name;
    }

    std::string indexOf(const ast::Expr& index) {
        using ast::Operator;
        const auto isNumber = [](const ast::Expr& each) { return each.kind == ast::ExprKind::Integer; };
        if (isNumber(index)) return (index.negative ? "-" : "") + std::to_string(index.integer);
        if (index.kind == ast::ExprKind::Unary && index.op == Operator::Negate && isNumber(index.operands[0]))
            return "-" + indexOf(index.operands[0]);
        isFixed = false;
        if (index.kind != ast::ExprKind::Binary) return nameOf(index);
        const std::string left = indexOf(index.operands[0]), right = indexOf(index.operands[1]);
        const bool isSum = index.op == Operator::Add ||
                           (index.op == Operator::Subtract && index.operands[1].kind != ast::ExprKind::Binary);
        return isSum && !left.empty() && !right.empty() ? left + (index.op == Operator::Add ? "+" : "-") + right : "";
    }

    const sem::Model& model_;
    const sem::Pou& pou_;
    const Instance& instance_;
};

}  // namespace

const sem::Pou* findPou(const sem::Model& model, std::string_view name) {
    const auto found = std::find_if(model.pous.rbegin(), model.pous.rend(),
                                    [&](const sem::Pou* pou) { return equalsIgnoringCase(pou->name, name); });
    return found == model.pous.rend() ? nullptr : *found;
}

const sem::Variable* findVariable(const sem::Model& model, const sem::Pou* pou, std::string_view name) {
    if (const sem::Variable* own = pou ? sem::findMember(pou->type, name) : nullptr) return own;
    const auto found =
        std::ranges::find_if(model.globals, [&](auto* global) { return equalsIgnoringCase(global->name, name); });
    return found == model.globals.end() ? nullptr : *found;
}

std::vector<const sem::Variable*> visibleVariables(const sem::Model& model, const sem::Pou* pou) {
    std::vector<const sem::Variable*> all = pou ? pou->variables : std::vector<const sem::Variable*>();
    all.insert(all.end(), model.globals.begin(), model.globals.end());
    std::unordered_set<std::string> seen;
    std::erase_if(
        all, [&](auto* variable) { return isHidden(*variable) || !seen.insert(sem::keyOf(variable->name)).second; });
    return all;
}

const sem::Type* typeOfPath(const sem::Model& model, const sem::Pou* pou, std::string_view path) {
    const sem::Type* type = typeOf(model, pou, parsePath(path));
    return type && !sem::isError(type) ? type : nullptr;
}

std::vector<Instance> instancesOf(const sem::Model& model, const sem::Pou& pou) {
    InstanceFinder finder(pou);
    for (const sem::Core& core : model.cores) {
        for (const sem::Task& task : core.tasks)
            for (const sem::Instance& instance : task.instances)
                finder.look(instance.program->type, {core.name, core.name + "." + instance.name});
        for (const sem::Global& global : core.globals)
            if (!isHidden(*global.variable))
                finder.look(global.variable->type, {core.name, core.name + "." + global.variable->name});
    }
    return std::move(finder.found);
}

LiveName liveName(const sem::Model& model, const sem::Pou& pou, const Instance& instance, std::string_view path) {
    LiveNamer namer(model, pou, instance);
    std::string name = namer.nameOf(parsePath(path));
    return {std::move(name), namer.isFixed};
}

sem::SharedRole sharedRoleOf(const sem::Model& model, const sem::Pou& pou, std::string_view path,
                             const std::string& core) {
    const sem::Variable* variable = findVariable(model, &pou, path.substr(0, path.find_first_of(".[ ")));
    for (const sem::Core& each : model.cores) {
        if (!variable || variable->owner ||
            (core.empty() ? std::ranges::count(each.pous, &pou) == 0 : each.name != core))
            continue;
        for (const sem::Global& global : each.globals)
            if (equalsIgnoringCase(global.variable->name, variable->name)) return global.role;
    }
    return sem::SharedRole::None;
}

}  // namespace bumpless::assist
