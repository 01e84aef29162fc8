// The part of NameTable that guesses what a misspelt name meant.

#include "compiler/semantics/catalogue.h"
#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

Message NameTable::suggestValue(const Scope& scope, const std::string& name) const {
    if (builder_.flooded()) return {};
    Suggestion suggestion(name);
    if (scope.pou != nullptr)
        for (const VariableEntry& entry : scope.pou->variables) suggestion.consider(entry.name->text);
    for (const VariableEntry& entry : globals_) suggestion.consider(entry.name->text);
    for (const TypeEntry& entry : types_)
        for (const ast::Enumerator& enumerator : entry.declaration->type.enumerators)
            suggestion.consider(enumerator.name.text);
    return suggestion.help();
}

Message NameTable::suggestCallee(const Scope& scope, const std::string& name) const {
    if (builder_.flooded()) return {};
    Suggestion suggestion(name);
    for (const PouEntry& entry : pous_) suggestion.consider(entry.pou->name);
    for (const StandardFunction& function : standardFunctions()) suggestion.consider(function.name);
    const Message help = suggestion.help();
    return help.empty() ? suggestValue(scope, name) : help;
}

Message NameTable::suggestType(const std::string& name) const {
    if (builder_.flooded()) return {};
    Suggestion suggestion(name);
    for (const TypeEntry& entry : types_) suggestion.consider(entry.declaration->names.front().text);
    for (const Type& type : elementaryTypes()) suggestion.consider(type.name);
    for (const PouEntry& entry : pous_)
        if (entry.pou->kind == PouKind::FunctionBlock) suggestion.consider(entry.pou->name);
    return suggestion.help();
}

}  // namespace bumpless::sem
