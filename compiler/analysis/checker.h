#pragma once

#include <memory>

#include "compiler/syntax/ast.h"

namespace bumpless {

/// Gives the diagnostics of analyse() for one state of a project after another, in a fraction of its time. It parses
/// only what was edited, resolves every declaration, and checks only the bodies that the edit can affect.
class Checker {
public:
    struct Result {
        std::vector<Diagnostic> diagnostics;
        ast::Trees trees;  ///< as in an Analysis, but null for a file that is kept in parts
        std::size_t parsedBytes = 0, checkedPous = 0;
    };

    /// A file of Structured Text that is much larger than `partSize` is kept in parts of about that size.
    explicit Checker(std::uint32_t partSize = 16 << 10);
    ~Checker();

    /// As in analyse(), `known` may have trees that are parsed already.
    Result check(std::vector<SourceFile> files, const ast::Trees& known = {});

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace bumpless
