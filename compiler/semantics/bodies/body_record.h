#pragma once

// What the rules about a whole project need to know of a body. It points at nothing, so it can outlive its model and
// stand in for the body in the next check.

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/semantics/model.h"
#include "compiler/syntax/ast.h"

namespace bumpless::sem {

struct Scope;
struct ProjectUsage;

struct BodyRecord {
    struct Use {
        enum class Kind : std::uint8_t { Own, Global, Address, Program };
        Kind kind = Kind::Own;
        UseKind useKind = UseKind::Read;
        ast::Name name;
    };
    struct Call {
        std::string pou;
        bool fromLibrary = false;
        std::optional<std::size_t> action;
        Span span;
    };
    struct Routine {
        std::vector<Use> uses;
        std::vector<Call> calls;
    };
    std::vector<Routine> routines;  // the body, then each action
    std::vector<Diagnostic> warnings;
};

/// Whoever keeps it must erase a record when its POU goes, or when a name that the POU mentions changes its meaning.
using BodyRecords = std::unordered_map<const ast::Pou*, BodyRecord>;

/// Of the POU in scope, whose bodies have just been checked and gave these diagnostics. Nothing if they need checking
/// every time.
std::optional<BodyRecord> record(const Scope& scope, const ProjectUsage& usage, std::span<const Diagnostic> found);

/// Has the effects on the project that checking the bodies would have.
void replay(const Scope& scope, const BodyRecord& record, ProjectUsage& usage);

}  // namespace bumpless::sem
