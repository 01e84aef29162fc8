#pragma once

#include <optional>
#include <string>

#include "compiler/syntax/source.h"
#include "runtime/core/message.h"

namespace bumpless {

// Scripts match on these codes, so one is never reused or respelt.
// clang-format off
#define BUMPLESS_CODES(X) \
    X(Syntax, "syntax") \
    X(BadLiteral, "bad-literal") \
    X(Unsupported, "unsupported") \
    X(TooLarge, "too-large") \
    X(UnknownName, "unknown-name") \
    X(UnknownMember, "unknown-member") \
    X(UnknownType, "unknown-type") \
    X(Duplicate, "duplicate") \
    X(TypeMismatch, "type-mismatch") \
    X(BadOperand, "bad-operand") \
    X(BadCall, "bad-call") \
    X(BadInitialiser, "bad-initialiser") \
    X(BadAddress, "bad-address") \
    X(BadConfiguration, "bad-configuration") \
    X(NotAssignable, "not-assignable") \
    X(NotConstant, "not-constant") \
    X(OutOfRange, "out-of-range") \
    X(DivisionByZero, "division-by-zero") \
    X(MisplacedStatement, "misplaced-statement") \
    X(Recursion, "recursion") \
    X(GlobalNotInCore, "global-not-in-core") \
    X(SharedInvalid, "shared-invalid") \
    X(SharedTwoWriters, "shared-two-writers") \
    X(SharedNoWriter, "shared-no-writer") \
    X(SharedOneCore, "shared-one-core") \
    X(SharedTypeMismatch, "shared-type-mismatch") \
    X(SharedReaderWrites, "shared-reader-writes") \
    X(OperatorInvalid, "operator-invalid") \
    X(Narrowing, "narrowing") \
    X(OutputTwoWriters, "output-two-writers") \
    X(UnusedVariable, "unused-variable") \
    X(NoEffect, "no-effect") \
    X(BadXml, "bad-xml") \
    X(BadDiagram, "bad-diagram") \
    X(ProgramNotRun, "program-not-run") \
    X(WrittenTwice, "written-twice")

#define BUMPLESS_AS_ENUM(name, text) name,
enum class Code : std::uint8_t { BUMPLESS_CODES(BUMPLESS_AS_ENUM) };
#undef BUMPLESS_AS_ENUM
// clang-format on

std::string_view codeName(Code code);

enum class Severity : std::uint8_t { Error, Warning };

struct Diagnostic {
    /// A second place that is part of the problem.
    struct Related {
        Span span;
        Message label;
        bool operator==(const Related&) const = default;
    };
    Code code = Code::Syntax;
    Severity severity = Severity::Error;
    Span span;
    Message message;
    Message help = {};
    std::optional<Related> related = std::nullopt;
    bool operator==(const Diagnostic&) const = default;
    Message withHelp() const { return joined({message, help}, ". "); }
};

/// Line and column count from 1; a column is a character, not a byte.
struct Position {
    std::uint32_t line = 1;
    std::uint32_t column = 1;
};
Position positionOf(std::string_view text, std::uint32_t offset);

/// Finds many positions in a set of files: each search goes on from the one before, if it can.
class PositionFinder {
public:
    explicit PositionFinder(const std::vector<SourceFile>& files) : files_(&files) {}
    Position at(std::uint32_t file, std::uint32_t offset);

private:
    const std::vector<SourceFile>* files_;
    std::uint32_t file_ = 0, offset_ = 0;
    Position position_;
};

/// `file:line:column: error: message [code]`, the source line and a caret; then the second place and the help.
Message render(const Diagnostic& diagnostic, const std::vector<SourceFile>& files);
/// All of them, in English.
std::string render(const std::vector<Diagnostic>& diagnostics, const std::vector<SourceFile>& files);

}  // namespace bumpless
