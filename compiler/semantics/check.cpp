#include "compiler/semantics/check.h"

#include "compiler/semantics/call_graph.h"
#include "compiler/semantics/configuration.h"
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
            (variable->section == Section::Local || variable->section == Section::Temp))
            builder.warning(Code::UnusedVariable, variable->span, quoted(variable->name) + " is never used");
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
    for (PouEntry& entry : symbols.pous()) {
        Body& body = entry.pou->body =
            checkBody(Scope{builder, symbols, &entry, &usage.bodies[entry.pou]}, entry.syntax->body);
        body.insert(body.begin(), entry.prologue.begin(), entry.prologue.end());
        warnOfUnusedVariables(builder, entry);
    }
    linkCalls(builder, usage);

    schedule(Scope{builder, symbols}, configuration, usage);
    for (Core& core : model.cores) core.pous = reachablePous(core.tasks, usage);
    distributeGlobals(builder, symbols.globalDeclarations(), usage);
    checkOutputWriters(builder, usage);
}

}  // namespace bumpless::sem
