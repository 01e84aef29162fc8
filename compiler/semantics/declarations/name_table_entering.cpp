// The part of NameTable that enters each declared name, before any is resolved.

#include <algorithm>

#include "compiler/semantics/declarations/declarations.h"
#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

void reportDuplicate(Builder& builder, const ast::Name& name, Span first) {
    builder.conflict(Code::Duplicate, name.span, msg("%1 is already declared", inQuotes(name.text)), first,
                     msg("first declared here"));
}

bool NameTable::claim(const ast::Name& name) {
    if (findElementary(name.text) != nullptr) {
        builder_.error(Code::Duplicate, name.span, msg("%1 is the name of an elementary type", inQuotes(name.text)));
        return false;
    }
    const auto [first, added] = claimed_.try_emplace(name.text, name.span);
    if (!added) reportDuplicate(builder_, name, first->second);
    return added;
}

void NameTable::add(std::span<const ast::File* const> parts) {
    for (const ast::File* part : parts)
        for (const ast::Declaration& declaration : part->types) addType(declaration);
    for (const ast::File* part : parts)
        for (const ast::Pou& pou : part->pous)
            if (!pou.name.text.empty()) addPou(pou);
    for (const ast::File* part : parts) {
        addGlobals(part->globals, std::nullopt);
        lists_.insert(part->listNames.begin(), part->listNames.end());
    }
}

void NameTable::addType(const ast::Declaration& declaration) {
    if (declaration.names.empty() || !claim(declaration.names.front())) return;
    TypeEntry& entry = types_.emplace_back(TypeEntry{&declaration});
    for (const ast::Name& name : declaration.names)
        if (&name == &declaration.names.front() || claim(name)) typesByName_.emplace(name.text, &entry);
    for (const ast::Enumerator& enumerator : declaration.type.enumerators)
        enumerations_[enumerator.name.text].push_back(&entry);
}

void NameTable::addPou(const ast::Pou& syntax) {
    Pou& pou = builder_.model().storage.pous.emplace_back();
    pou.name = syntax.name.text;
    pou.span = syntax.name.span;
    pou.kind = static_cast<PouKind>(syntax.kind);
    pou.comment = syntax.comment;
    pou.fromLibrary = pou.span.file >= projectFileCount_;
    PouEntry& entry = pous_.emplace_back(PouEntry{&syntax, &pou});
    entries_.emplace(&pou, &entry);
    if (pou.fromLibrary || claim(syntax.name))
        (pou.fromLibrary ? libraryPous_ : projectPous_).emplace(pou.name, &entry);
    if (syntax.refused) {
        entry.progress = Progress::Done;
        pou.type = entry.shape.type;
        return;
    }
    for (const ast::Action& action : syntax.actions) {
        Pou& routine = *entry.actions.emplace_back(&builder_.model().storage.pous.emplace_back());
        routine.name = action.name.text;
        routine.span = action.name.span;
        routine.kind = PouKind::FunctionBlock;
        routine.owner = &pou;
        if (const Pou* twin = findAction(pou, routine.name)) reportDuplicate(builder_, action.name, twin->span);
        pou.actions.push_back(&routine);
    }
    std::size_t count = 0;
    for (const ast::VariableBlock& block : syntax.blocks)
        for (const ast::Declaration& declaration : block.declarations) count += declaration.names.size();
    entry.variables.reserve(count);
    entry.byName.reserve(count);
    for (const ast::VariableBlock& block : syntax.blocks) {
        if (block.section == ast::Section::Global) {
            addGlobals(block, std::nullopt);
            continue;
        }
        for (const ast::Declaration& declaration : block.declarations) {
            for (const ast::Name& name : declaration.names) {
                VariableEntry*& slot = entry.byName[name.text];
                if (slot != nullptr)
                    reportDuplicate(builder_, name, slot->name->span);
                else if (syntax.result && equalsIgnoringCase(name.text, pou.name))
                    reportDuplicate(builder_, name, pou.span);
                if (slot == nullptr) slot = &entry.variables.emplace_back(VariableEntry{&name, &declaration, &block});
            }
        }
    }
}

void NameTable::addGlobals(const std::vector<ast::VariableBlock>& blocks, std::optional<std::size_t> core) {
    for (const ast::VariableBlock& block : blocks) addGlobals(block, core);
}

void NameTable::addGlobals(const ast::VariableBlock& block, std::optional<std::size_t> core) {
    for (const ast::Declaration& declaration : block.declarations) {
        for (const ast::Name& name : declaration.names) {
            auto& group = globalsByName_[name.text];
            if (const auto twin = std::ranges::find(group, core, &VariableEntry::core); twin != group.end())
                reportDuplicate(builder_, name, (*twin)->name->span);
            else
                group.push_back(&globals_.emplace_back(VariableEntry{&name, &declaration, &block, core}));
        }
    }
}

}  // namespace bumpless::sem
