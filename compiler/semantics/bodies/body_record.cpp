#include "compiler/semantics/bodies/body_record.h"

#include <algorithm>

#include "compiler/semantics/declarations/name_table.h"
#include "compiler/semantics/usage.h"

namespace bumpless::sem {
namespace {

using Kind = BodyRecord::Use::Kind;

const Pou* routineOf(const PouEntry& entry, std::size_t index) {
    return index == 0 ? entry.pou : entry.actions[index - 1];
}

const Variable* find(const Scope& scope, const BodyRecord::Use& use) {
    switch (use.kind) {
    case Kind::Own: {
        const auto found = scope.pou->byName.find(use.name.text);
        return found == scope.pou->byName.end() ? nullptr : found->second->meaning;
    }
    case Kind::Global: return scope.nameTable.findGlobal(use.name);
    case Kind::Program: return scope.nameTable.soleInstance(use.name);
    case Kind::Address: break;
    }
    // The record has the warning about an address, if there is one.
    const Variable* variable = nullptr;
    scope.builder.rehearse(use.name.span, [&] { variable = scope.nameTable.addressed(use.name); });
    return variable;
}

const Pou* find(const Scope& scope, const BodyRecord::Call& call) {
    const PouEntry* entry =
        call.fromLibrary ? scope.nameTable.findLibraryPou(call.pou) : scope.nameTable.findProjectPou(call.pou);
    if (entry == nullptr || !call.action) return entry == nullptr ? nullptr : entry->pou;
    return *call.action < entry->actions.size() ? entry->actions[*call.action] : nullptr;
}

BodyRecord::Use describe(const Scope& scope, const VariableUse& use) {
    const Variable& variable = *use.variable;
    BodyRecord::Use result{Kind::Global, use.useKind, {variable.name, use.span}};
    // A VAR_STAT is a global with its POU's name in front.
    if (const std::string own = "__" + scope.pou->pou->name + "__"; variable.name.starts_with(own))
        result.name.text.erase(0, own.size());
    const auto local = scope.pou->byName.find(result.name.text);
    if (local != scope.pou->byName.end() && local->second->meaning == &variable)
        result.kind = Kind::Own;
    else if (variable.name.starts_with('%'))
        result.kind = Kind::Address;
    else if (variable.type->pou != nullptr && variable.type->pou->kind == PouKind::Program)
        result.kind = Kind::Program;
    return result;
}

BodyRecord::Call describe(const CallSite& call) {
    const Pou* owner = call.callee->owner;
    if (owner == nullptr) return {call.callee->name, call.callee->fromLibrary, std::nullopt, call.span};
    return {owner->name, owner->fromLibrary,
            std::size_t(std::ranges::find(owner->actions, call.callee) - owner->actions.begin()), call.span};
}

}  // namespace

std::optional<BodyRecord> record(const Scope& scope, const ProjectUsage& usage, std::span<const Diagnostic> found) {
    // An error's hint depends on every name in the project.
    const auto isOwnWarning = [&](const Diagnostic& each) {
        return each.severity == Severity::Warning && !each.related && each.span.file == scope.pou->pou->span.file;
    };
    if (!std::ranges::all_of(found, isOwnWarning)) return std::nullopt;
    BodyRecord result{{}, {found.begin(), found.end()}};
    for (std::size_t index = 0; index <= scope.pou->actions.size(); ++index) {
        const Usage& used = usage.bodies.at(routineOf(*scope.pou, index));
        BodyRecord::Routine& routine = result.routines.emplace_back();
        for (const VariableUse& use : used.variables) {
            if (holdsArgument(*use.variable)) continue;
            if (find(scope, routine.uses.emplace_back(describe(scope, use))) != use.variable) return std::nullopt;
        }
        std::unordered_set<const Pou*> called;
        for (const CallSite& call : used.calls) {
            if (!called.insert(call.callee).second) continue;
            if (find(scope, routine.calls.emplace_back(describe(call))) != call.callee) return std::nullopt;
        }
    }
    return result;
}

void replay(const Scope& scope, const BodyRecord& record, ProjectUsage& usage) {
    for (std::size_t index = 0; index < record.routines.size(); ++index) {
        Usage& used = usage.bodies[routineOf(*scope.pou, index)];
        used.variables.reserve(record.routines[index].uses.size());
        for (const BodyRecord::Use& use : record.routines[index].uses)
            if (const Variable* variable = find(scope, use))
                used.variables.push_back({variable, use.name.span, use.useKind});
        for (const BodyRecord::Call& call : record.routines[index].calls)
            if (const Pou* callee = find(scope, call)) used.calls.push_back({callee, call.span});
    }
    for (const Diagnostic& warning : record.warnings)
        scope.builder.warning(warning.code, warning.span, warning.message, warning.help);
}

}  // namespace bumpless::sem
