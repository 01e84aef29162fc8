#pragma once

#include "compiler/semantics/builder.h"
#include "compiler/syntax/ast.h"

namespace bumpless::sem {

struct ParsedAddress {
    Location location;
    const Type* type;      // BOOL, or the bit string of the address's size
    bool isMapped = true;  // not for %I*, nor for a place on another controller's bus, such as %QW0.1.2
};

/// Reads an address such as %QX0.3, or reports why it cannot.
std::optional<ParsedAddress> parseAddress(Builder& builder, const ast::Name& address);

/// Where a variable of `type` that is declared AT `address` lives, if it can be there.
std::optional<Location> locate(Builder& builder, const ast::Name& address, const Type* type);

}  // namespace bumpless::sem
