#pragma once

#include <functional>

// Implicit conversions: `real := int` is silent, `int := dint` warns, and `int := real` is refused.

#include <span>
#include <string>

#include "compiler/semantics/builder.h"
#include "runtime/core/message.h"

namespace bumpless::sem {

/// Names what a value is given to. It is called only for a diagnostic, so correct code makes no messages.
using Destination = std::function<Message()>;

/// The name must outlive the result.
inline Destination byName(const std::string& name) {
    return [&name] { return Message::verbatim(inQuotes(name)); };
}
inline Destination byKeyword(const char* word) {
    return [word] { return Message::verbatim(word); };
}

/// The type that users think a value has: INT + INT is an INT, although it is computed on 32 bits.
const Type* nominalType(const Expr* value);

/// The integer type of that size, in bytes.
const Type* integerType(std::uint32_t size, bool withSign);

/// `value` as `type`. `target` names what receives it, for messages.
const Expr* coerce(Builder& builder, const Expr* value, const Type* type, const Destination& destination);

/// The type in which all of `values` can be combined or compared; null if there is none.
const Type* commonType(std::span<const Expr* const> values);

/// `value` as the result of commonType(), without warnings.
const Expr* unify(Builder& builder, const Expr* value, const Type* common);

}  // namespace bumpless::sem
