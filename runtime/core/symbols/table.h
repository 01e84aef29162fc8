#pragma once

// The names and types of an image's variables. They travel in the image, so a client needs no project.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/core/bytecode/opcodes.h"
#include "runtime/core/symbols/operator_mark.h"

namespace bumpless::symbols {

enum class Kind : std::uint8_t { Scalar, Character, String, Enumeration, Array, Structure };

struct Bounds {
    std::int64_t low = 0, high = 0;
};

struct Enumerator {
    std::string name;
    std::int64_t value = 0;
};

struct Variable {
    std::string name;
    std::uint32_t type = 0;    ///< In Core::types.
    std::uint32_t offset = 0;  ///< In its structure or instance; in the core's memory if global or located.
    std::optional<std::uint8_t> bit = {};
    std::string location = {};  ///< Such as "%QX0.1"; empty unless located.
    bool constant = false;
    bool readCopy = false;  ///< Of a shared variable that another core writes.
    bool retain = false;
    bool transient = false;  ///< A constant or a VAR_TEMP: it carries nothing from one scan to the next.
    std::optional<OperatorMark> operatorMark = {};
    bool persistent = false;  ///< Then it is also `retain`.
};

/// A VAR_IN_OUT. Its instance holds the address of the variable that the last call passed.
struct InOut {
    std::string name;
    std::uint32_t offset = 0;
    std::string typeName;  ///< No index, since that type may come later, or be the instance's own.
};

struct Type {
    std::string name;
    Kind kind = Kind::Scalar;
    std::uint32_t size = 0;
    bytecode::Scalar scalar = bytecode::Scalar::U8;  ///< How a value, or one character of a string, is stored.
    bytecode::Notation notation = bytecode::Notation::Plain;
    std::uint32_t element = 0;   ///< Of an array.
    std::vector<Bounds> bounds;  ///< An array's dimensions, or a subrange's limits.
    std::vector<Enumerator> enumerators;
    std::vector<Variable> members;
    std::vector<Variable> hidden = {};  ///< Members that the compiler adds. They can be named, but are not shown.
    std::optional<std::uint32_t> pointeeSize = {};  ///< Of what a pointer points at.
    bool fromLibrary = false;
    std::vector<InOut> inOuts = {};
};

struct Core {
    std::string name;
    std::vector<Type> types;          ///< Each refers only to earlier ones.
    std::vector<Variable> variables;  ///< Globals and program instances.
    std::vector<Variable> hidden = {};
};

/// A name that was changed in the workstation. A member, a variable of a POU or an enumerator has its type or POU and
/// a dot in front.
struct Rename {
    std::string from, to;

    bool operator==(const Rename&) const = default;
};

struct Symbols {
    std::vector<Core> cores;
    bool complete = false;  ///< They describe all state. Those of a format 1 image lack the hidden variables.
    std::vector<Rename> renames = {};  ///< Oldest first.
};

std::vector<std::uint8_t> encode(const Symbols& symbols);

/// Gives nothing unless every type fits together, so that walking a value cannot leave its bytes.
std::optional<Symbols> read(std::span<const std::uint8_t> bytes);

/// The IEC literal of a stored value, such as TRUE, 'text', [1, 2] or (a := T#1s).
std::string format(const Core& core, const Type& type, std::span<const std::uint8_t> value);

/// A structure's members, or a core's globals and instances, with the hidden ones.
std::vector<const Variable*> partsOf(const Type& type);
std::vector<const Variable*> partsOf(const Core& core);

/// Such as "[2,1]".
std::string indexText(const Type& array, std::uint32_t position);
std::string capitals(std::string text);

/// The value of an enumeration or a subrange.
std::int64_t integerOf(const Type& type, std::span<const std::uint8_t> value);

}  // namespace bumpless::symbols
