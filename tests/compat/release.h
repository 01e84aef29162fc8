#pragma once

// The released programs, which `./dev compat` has built and names in BUMPLESS_RELEASED.

#include <QStringList>

#include "runtime/core/bytecode/image.h"
#include "tests/support/command_line.h"

namespace bumpless::test {

/// One version's command line, boot program and runtime.
struct Version {
    QString programs;  ///< Their folder.

    CommandResult run(const QStringList& arguments) const { return runProgram(programs + "/bumpless", arguments); }
    /// For a command that must succeed.
    QString output(const QStringList& arguments) const { return outputOf(run(arguments)); }
    QString runtime() const { return programs + "/bumpless-runtime"; }
};

Version released();
Version current();

/// A released conformance program or example that compiles.
struct ReleasedProject {
    QString name, path;
    int cycles = 0;

    /// Made by the released compiler and loaded by the current code. Throws std::runtime_error if that refuses it.
    bytecode::Image image() const;
    /// The variables that it states results for, and all of its globals' and programs' plain values. What is inside a
    /// library block is left out, because a later library may do the same in another way.
    QStringList variables() const;
    /// The arguments that run it and print these variables.
    QStringList runArguments(const QStringList& printed) const;
};

std::vector<ReleasedProject> releasedProjects();

}  // namespace bumpless::test
