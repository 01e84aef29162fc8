#include "compiler/semantics/check.h"

#include <algorithm>

#include "compiler/semantics/call_graph.h"
#include "compiler/semantics/configuration.h"
#include "compiler/semantics/operator_marks.h"
#include "compiler/semantics/settings.h"
#include "compiler/semantics/statements.h"

namespace bumpless::sem {
namespace {

const ast::Configuration* soleConfiguration(Builder& builder, const ast::Trees& files) {
    const ast::Configuration* first = nullptr;
    for (const auto& file : files) {
        for (const ast::Configuration& configuration : file->configurations) {
            if (first == nullptr)
                first = &configuration;
            else
                builder.conflict(Code::BadConfiguration, configuration.name.span,
                                 "a project has only one CONFIGURATION", first->name.span, "the first is here");
        }
    }
    return first;
}

void warnOfUnusedVariables(Builder& builder, const PouEntry& pou) {
    for (const VariableEntry& entry : pou.variables) {
        const Variable* variable = entry.variable;
        if (!entry.used && variable != nullptr && !variable->location &&
            (variable->section == Section::Local || variable->section == Section::Temp) &&
            !isOperatorLimit(*variable, *pou.pou))
            builder.warning(Code::UnusedVariable, variable->span, quoted(variable->name) + " is never used");
    }
}

void checkBodies(Scope scope, ProjectUsage& usage) {
    PouEntry& entry = *scope.pou;
    scope.usage = &usage.bodies[entry.pou];
    Body& body = entry.pou->body;
    for (const Body& part : {entry.prologue, checkLateStarts(scope), checkBody(scope, entry.syntax->body)})
        body.insert(body.end(), part.begin(), part.end());
    for (std::size_t i = 0; i < entry.actions.size(); ++i) {
        scope.usage = &usage.bodies[entry.actions[i]];
        entry.actions[i]->body = checkBody(scope, entry.syntax->actions[i].body);
    }
    if (entry.syntax->foreign.empty()) warnOfUnusedVariables(scope.builder, entry);
}

/// A body in another language is kept, and matters only once a task would run it.
void refuseForeignBodies(Builder& builder, Symbols& symbols) {
    for (const PouEntry& entry : symbols.pous())
        if (!entry.syntax->foreign.empty()) builder.forget(entry.syntax->span);
    for (const Core& core : builder.model().cores) {
        for (const Pou* pou : core.pous) {
            const PouEntry& entry = symbols.entryOf(pou->host != nullptr ? pou->host : pou);
            const auto action = std::size_t(std::ranges::find(entry.actions, pou) - entry.actions.begin());
            const std::string& language =
                pou->host != nullptr ? entry.syntax->actions[action].foreign : entry.syntax->foreign;
            if (!language.empty())
                builder.error(
                    Code::Unsupported, pou->span,
                    core.name + " needs " + quoted(pou->name) + ", but " + language + " cannot be compiled yet",
                    "Rewrite it in ST or FBD, or take it out of the task");
        }
    }
}

}  // namespace

void check(const ast::Trees& files, std::size_t projectFileCount, Model& model, std::vector<Diagnostic>& diagnostics) {
    Builder builder(model, diagnostics);
    Symbols symbols(builder, projectFileCount);
    for (const auto& file : files) symbols.add(*file);
    const ast::Configuration* configuration = soleConfiguration(builder, files);
    if (configuration != nullptr) {
        symbols.addGlobals(configuration->globals, std::nullopt);
        for (std::size_t core = 0; core < configuration->resources.size(); ++core)
            symbols.addGlobals(configuration->resources[core].globals, core);
    }
    symbols.resolveAll();

    ProjectUsage usage;
    for (PouEntry& entry : symbols.pous())
        if (!entry.syntax->refused) checkBodies(Scope{builder, symbols, &entry}, usage);
    linkCalls(builder, usage);

    schedule(Scope{builder, symbols}, configuration, usage);
    for (const auto& file : files)
        for (const ast::Setting& setting : file->settings) applySetting(Scope{builder, symbols}, setting, usage);
    for (Core& core : model.cores) core.pous = reachablePous(core.tasks, usage);
    refuseForeignBodies(builder, symbols);
    distributeGlobals(builder, symbols.globalDeclarations(), usage);
    checkOutputWriters(builder, usage);
    resolveOperatorLimits(builder);
}

}  // namespace bumpless::sem
