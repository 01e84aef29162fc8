#pragma once

// Which core holds which globals, and the rules for those that cores share.
//
//   accepted:  Core1 {attribute 'shared' := 'write'} N : INT;   Core2 {attribute 'shared' := 'read'} N : INT;
//   rejected:  two writers, no writer, one core only, different types, or a reader that changes N

#include <optional>
#include <span>

#include "compiler/semantics/builder.h"
#include "compiler/semantics/usage.h"

namespace bumpless::sem {

struct GlobalDeclaration {
    Global global;
    std::optional<std::size_t> core;  // none for the configuration's and for free-standing lists
};

/// Fills in Core::globals and Model::shared.
void distributeGlobals(Builder& builder, std::span<const GlobalDeclaration> declarations, const ProjectUsage& usage);

/// Warns of each output that two tasks write, since the last to run wins.
void checkOutputWriters(Builder& builder, const ProjectUsage& usage);

}  // namespace bumpless::sem
