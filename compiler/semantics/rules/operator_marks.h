#pragma once

// Which variables an operator may write.
//   accepted:  {attribute 'operator' := '0..MaxSpeed'} Speed : REAL;
//   rejected:  {attribute 'operator' := '0..100'} Running : BOOL;

#include "compiler/semantics/builder.h"
#include "compiler/syntax/ast.h"

namespace bumpless::sem {

void markForOperator(Builder& builder, Variable& variable, const ast::Declaration& declaration);

/// Whether another of the POU's variables names it as a limit.
bool isOperatorLimit(const Variable& variable, const Pou& pou);

/// Finds the limits that are names, once everything is declared.
void resolveOperatorLimits(Builder& builder);

}  // namespace bumpless::sem
