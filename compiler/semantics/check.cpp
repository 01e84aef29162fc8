#include "compiler/semantics/check.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "compiler/semantics/bodies/statements.h"
#include "compiler/semantics/declarations/configuration.h"
#include "compiler/semantics/declarations/settings.h"
#include "compiler/semantics/declarations/starters.h"
#include "compiler/semantics/limits.h"
#include "compiler/semantics/rules/call_graph.h"
#include "compiler/semantics/rules/data_size.h"
#include "compiler/semantics/rules/operator_marks.h"
#include "compiler/semantics/rules/start_reach.h"

namespace bumpless::sem {
namespace {

const ast::Configuration* soleConfiguration(Builder& builder, const FileTrees& files) {
    const ast::Configuration* first = nullptr;
    for (const auto& file : files) {
        for (const ast::Configuration& configuration : file->configurations) {
            if (first == nullptr)
                first = &configuration;
            else
                builder.conflict(Code::BadConfiguration, configuration.name.span,
                                 msg("a project has only one CONFIGURATION"), first->name.span,
                                 msg("the first is here"));
        }
    }
    if (first == nullptr || first->resources.size() <= kMaxCores) return first;
    builder.error(Code::TooLarge, first->resources[kMaxCores].name.span,
                  msg("the configuration has more than the limit of %1 cores", kMaxCores));
    return nullptr;
}

void warnOfUnusedVariables(Builder& builder, const PouEntry& pou) {
    for (const VariableEntry& entry : pou.variables) {
        const Variable* variable = entry.variable;
        if (!entry.used && variable != nullptr && !variable->location &&
            (variable->section == Section::Local || variable->section == Section::Temp) &&
            !isOperatorLimit(*variable, *pou.pou))
            builder.warning(Code::UnusedVariable, variable->span, msg("%1 is never used", inQuotes(variable->name)));
    }
}

void checkBodies(Scope scope, ProjectUsage& usage) {
    PouEntry& entry = *scope.pou;
    scope.usage = &usage.bodies[entry.pou];
    Body& body = entry.pou->body;
    for (const Body& part : {entry.prologue, checkBody(scope, entry.syntax->body)})
        body.insert(body.end(), part.begin(), part.end());
    for (std::size_t i = 0; i < entry.actions.size(); ++i) {
        scope.usage = &usage.bodies[entry.actions[i]];
        entry.actions[i]->body = checkBody(scope, entry.syntax->actions[i].body);
    }
    if (entry.syntax->foreign.empty()) warnOfUnusedVariables(scope.builder, entry);
}

void checkOrReplayBodies(const Scope& scope, ProjectUsage& usage, BodyRecords& records) {
    if (const auto known = records.find(scope.pou->syntax); known != records.end())
        return replay(scope, known->second, usage);
    const Builder& builder = scope.builder;
    const std::size_t before = builder.diagnostics().size(), asked = builder.timesAskedForErrors();
    checkBodies(scope, usage);
    if (builder.timesAskedForErrors() != asked) return;
    const std::vector<Diagnostic> found(builder.diagnostics().begin() + std::ptrdiff_t(before),
                                        builder.diagnostics().end());
    if (auto made = record(scope, usage, found)) records.emplace(scope.pou->syntax, std::move(*made));
}

/// A cycle or a limit breaks whichever declaration meets it, and an edit anywhere may change which one that is.
bool dependsOnOrder(const Diagnostic& diagnostic) {
    return diagnostic.code == Code::Recursion || diagnostic.code == Code::TooLarge;
}

/// A body in another language is kept, and matters only once a task would run it.
void refuseForeignBodies(Builder& builder, NameTable& nameTable) {
    for (const PouEntry& entry : nameTable.pous())
        if (!entry.syntax->foreign.empty()) builder.forget(entry.syntax->span);
    for (const Core& core : builder.model().cores) {
        for (const Pou* pou : core.pous) {
            if (pou->isStarter) continue;
            const PouEntry& entry = nameTable.entryOf(pou->owner != nullptr ? pou->owner : pou);
            const auto action = std::size_t(std::ranges::find(entry.actions, pou) - entry.actions.begin());
            const Message& language =
                pou->owner != nullptr ? entry.syntax->actions[action].foreign : entry.syntax->foreign;
            if (!language.empty())
                builder.error(
                    Code::Unsupported, pou->span,
                    msg("%1 needs %2, but %3 cannot be compiled yet", core.name, inQuotes(pou->name), language),
                    msg("Rewrite it in ST or FBD, or take it out of the task"));
        }
    }
}

void warnOfIdlePrograms(Builder& builder, NameTable& nameTable) {
    std::unordered_set<const Pou*> running;
    for (const Core& core : builder.model().cores)
        for (const Pou* pou : core.pous) running.insert(pou->owner != nullptr ? pou->owner : pou);
    for (const PouEntry& entry : nameTable.pous()) {
        if (entry.pou->kind == PouKind::Program && !running.contains(entry.pou) && entry.syntax->foreign.empty())
            builder.warning(Code::ProgramNotRun, entry.pou->span, msg("no task runs %1", inQuotes(entry.pou->name)),
                            msg("Give it to a task, or call it from a program that runs"));
    }
}

}  // namespace

void check(std::span<const FileTrees> files, std::size_t firstLibraryFile, Model& model,
           std::vector<Diagnostic>& diagnostics, BodyRecords* records) {
    Builder builder(model, diagnostics);
    NameTable nameTable(builder, firstLibraryFile, records == nullptr);
    FileTrees trees;
    for (const FileTrees& parts : files) {
        nameTable.add(parts);
        trees.insert(trees.end(), parts.begin(), parts.end());
    }
    const ast::Configuration* configuration = soleConfiguration(builder, trees);
    if (configuration != nullptr) {
        nameTable.addGlobals(configuration->globals, std::nullopt);
        for (std::size_t core = 0; core < configuration->resources.size(); ++core)
            nameTable.addGlobals(configuration->resources[core].globals, core);
    }
    nameTable.resolveAll();
    if (records != nullptr && std::ranges::any_of(diagnostics, dependsOnOrder))
        std::exchange(records, nullptr)->clear();

    ProjectUsage usage;
    checkStarters(builder, nameTable, usage);
    for (PouEntry& entry : nameTable.pous()) {
        if (entry.syntax->refused) continue;
        const Scope scope{builder, nameTable, &entry};
        records == nullptr ? checkBodies(scope, usage) : checkOrReplayBodies(scope, usage, *records);
    }

    schedule(Scope{builder, nameTable}, configuration, usage);
    for (const ast::File* file : trees)
        for (const ast::Setting& setting : file->settings) applySetting(Scope{builder, nameTable}, setting, usage);
    checkStarters(builder, nameTable, usage);
    addStarterCalls(model, usage);
    resolveCalls(builder, usage);
    const std::vector<GlobalDeclaration> globals = nameTable.globalDeclarations();
    assignStarters(model, globals, usage);
    for (Core& core : model.cores) core.pous = reachablePous(core.tasks, usage, core.starters);
    refuseForeignBodies(builder, nameTable);
    warnOfIdlePrograms(builder, nameTable);
    distributeGlobals(builder, globals, usage);
    checkOutputWriters(builder, usage);
    resolveOperatorLimits(builder);
    checkDataSize(builder);
}

}  // namespace bumpless::sem
