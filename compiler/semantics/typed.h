#pragma once

// The typed form of bodies. Names are resolved, constants are folded, and every conversion is explicit.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/semantics/types.h"

namespace bumpless::sem {

// clang-format off
/// Operands have the result's type, except where noted. Arithmetic is done on 32 or 64 bits, or on reals.
enum class Operator : std::uint8_t {
    Negate,
    Not,  // BOOL, or an integer of any width; so are And, Or and Xor
    Add, Subtract, Multiply, Divide,
    Modulo,  // integers
    Power,   // reals
    And, Or, Xor,
    AndThen, OrElse,  // BOOL, stopping early
    // These give BOOL. Both operands have one scalar type, or are strings of one kind.
    Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
};

/// Standard functions that are not lowered to operators or conversions. T is the result's type.
/// String operands have T's kind and any length; a string result is cut to T's length.
enum class Builtin : std::uint8_t {
    Abs,                                                 // (T), a number
    Sqrt, Ln, Log, Exp, Sin, Cos, Tan, Asin, Acos, Atan, // (T), a real
    Atan2,                                               // (y: T, x: T), reals
    Trunc,                                               // (a real) to the integer T, towards zero, saturating
    Shl, Shr, Rol, Ror,  // (T, n: DINT) at T's own width; Shr fills with zeros
    Min, Max,            // (T, T), scalars or strings
    Select,              // (k: DINT, T, T...): operand k, from 0; out of range gives the last. T is any type
    Len,                 // (string) to INT
    Left, Right,         // (string, length: DINT)
    Mid, Delete,         // (string, length: DINT, position: DINT), positions from 1
    Concat,              // (string, string)
    Insert,              // (string, string, after: DINT)
    Replace,             // (string, string, length: DINT, position: DINT)
    Find,                // (string, sought string) to INT
    System,              // (): the value that the scan keeps at the offset `integer`
};
// clang-format on

enum class ExprKind : std::uint8_t {
    Constant,     // `integer`, `real` or `text`, by type
    Variable,     // a place: `variable`, a global or one of the current POU's own
    Member,       // a place: `variable` within operands[0], a structure or instance
    Index,        // a place: operands[0], then an integer of 32 or 64 bits for each dimension; for an open
                  // array, then also each dimension's bounds
    Dereference,  // a place: what the pointer operands[0] points at
    Bit,          // a place, BOOL: bit `integer` of the integer operands[0]
    Address,      // a pointer to the place operands[0]
    /// operands[0] as `type`. Between scalars it converts the stored number (times, enumerations, characters and
    /// pointers are their integers; scaling is separate arithmetic): integers wrap, reals round to even and
    /// saturate, and BOOL is "not zero". To or from a string it formats or parses; a character becomes a string of one.
    Convert,
    Unary,    // `op` operands[0]
    Binary,   // operands[0] `op` operands[1]
    Builtin,  // `builtin`(operands...)
    Call,     // see Call
};

struct Expr;
struct Stmt;

struct Argument {
    const Variable* parameter = nullptr;
    /// For an input, its value (a string may need cutting). For VAR_IN_OUT, a place, whose address is passed.
    const Expr* value = nullptr;
};

/// It evaluates all `arguments`, stores them, runs the callee, then runs `outputs`.
/// For a block, the expression's operands[0] is the instance, or is missing for the current one, and its type is Void.
/// For a function, every input is listed, defaults included; its other variables restart from their initial values, and
/// the value is its `result`.
struct Call {
    const Pou* callee = nullptr;
    std::span<const Argument> arguments = {};
    /// Assignments for `=>`. They read a Member of the instance, or a Variable in the function's static frame.
    std::vector<const Stmt*> outputs = {};
};

/// There are several for each line, so they are small and own nothing.
struct Expr {
    ExprKind kind = ExprKind::Constant;
    Operator op = Operator::Add;
    Builtin builtin = Builtin::Abs;
    bool untyped = false;  // a literal that takes its type from its use; of no meaning after checking
    Span span;
    const Type* nominal = nullptr;  // for widened arithmetic, the type of its operands; of no meaning after checking
    const Type* type = nullptr;
    std::int64_t integer = 0;  // extended from the type's width, by its sign
    double real = 0;
    std::string_view text;  // a string as stored, without the zero: bytes, or UTF-16LE
    const Variable* variable = nullptr;
    std::span<const Expr* const> operands;
    const Call* call = nullptr;
};

enum class StmtKind : std::uint8_t {
    Assign,    // target := value, of the same type (strings of any length are cut)
    Evaluate,  // value, for its effects
    If,        // the first of `branches` whose condition holds, or `otherwise`
    Case,      // the first of `branches` with a range that holds the integer `value`, or `otherwise`
    For,       // target := value TO limit BY step, all of the target's integer type; body
    While,     // value; body
    Repeat,    // body; UNTIL value
    Exit,
    Continue,
    Return,
    Label,  // only directly in a POU's body
    Jump,   // to `label`
};

using Body = std::vector<const Stmt*>;

struct Branch {
    const Expr* condition = nullptr;
    std::vector<Dimension> ranges;
    Body body;
};

struct Stmt {
    StmtKind kind = StmtKind::Evaluate;
    Span span;
    const Expr* destination = nullptr;
    const Expr* value = nullptr;
    const Expr* limit = nullptr;
    const Expr* step = nullptr;
    const Stmt* label = nullptr;
    std::vector<Branch> branches;
    Body body;
    Body otherwise;
};

}  // namespace bumpless::sem
