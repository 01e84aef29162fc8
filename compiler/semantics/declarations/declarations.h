#pragma once

// Variables, and their places in structures, instances and frames.

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

Variable& declareVariable(const Scope& scope, const VariableEntry& entry);

/// A VAR_STAT: a global that only its POU can name.
Variable& declareStatic(const Scope& scope, const VariableEntry& entry);

/// What the `shared` attribute of a global says.
SharedRole sharedRole(Builder& builder, const VariableEntry& entry);

/// Gives `members` their offsets in `type`, one after another or, for a union, all at 0.
Shape layOut(Builder& builder, Type& type, const std::vector<Variable*>& members, bool overlapping, Span span);

/// Adds the result and hidden variables to the scope's POU, whose own are resolved, and lays them all out.
void layOutPou(const Scope& scope);

/// The member of a structure or block; null if there is none.
const Variable* findMember(const Type* type, std::string_view name);
const Pou* findAction(const Pou& pou, std::string_view name);
/// The standard's name for an input that CODESYS calls RESET, STR1 and so on; otherwise the name itself.
std::string_view standardInputName(std::string_view name);
/// Reports that findMember() found nothing.
const Expr* reportUnknownMember(Builder& builder, const Type* type, const ast::Name& name);

}  // namespace bumpless::sem
