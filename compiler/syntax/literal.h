#pragma once

// What the text of a literal means.

#include "compiler/syntax/ast.h"
#include "runtime/core/bytecode/opcodes.h"
#include "runtime/core/message.h"

namespace bumpless {

struct TemporalType {
    std::string_view name, otherName;
    bytecode::Scalar scalar;
    bytecode::Notation notation;
    int dashes, colons;  ///< that belong to the literal
    std::string_view example;
};

/// By either name in any letter case, or null.
const TemporalType* findTemporal(std::string_view prefix);

std::string upperCase(std::string_view text);

/// Fills `expr` from a number, a string or a prefixed literal. Returns what is wrong with it, or nothing.
Message readLiteral(std::string_view text, ast::Expr& expr);

}  // namespace bumpless
