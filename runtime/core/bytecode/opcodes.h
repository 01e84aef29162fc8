#pragma once

// An instruction is one word (opcode, type, detail) and then a word or two for each operand.

#include <array>
#include <cstdint>
#include <string_view>

namespace bumpless::bytecode {

enum class Scalar : std::uint8_t { Bool, I8, I16, I32, I64, U8, U16, U32, U64, F32, F64 };

constexpr std::uint32_t sizeOf(Scalar type) {
    constexpr std::uint32_t kSizes[] = {1, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8};
    return kSizes[static_cast<int>(type)];
}

/// A slot is an offset in data memory or, with this bit, in the current instance.
inline constexpr std::uint32_t kInInstance = 0x80000000;

// Sets of types, one bit for each Scalar. kNoType allows only the value 0.
inline constexpr std::uint16_t kNoType = 0x001, kIntegers = 0x1FE, kBits = 0x1FF, kReals = 0x600, kNumbers = 0x7FE,
                               kAnyType = 0x7FF, kIndices = 0x018, kTexts = 0x060;

// Operands of one word: slots of the instruction's type (t), of the type in `detail` (u), of BOOL (b), of DINT (d)
// and of a pointer (p); a jump target (j); a routine (r); a number (n).
// Operands of two words: a slot and its size in bytes (B); a slot and its length in characters, without the zero,
// for a string of the instruction's type (S), of bytes (A) or of the type in `detail` (Z). Characters are U8 or U16.
// clang-format off
#define BUMPLESS_OPCODES(X) \
    X(Return,       "RET",      0x00, kNoType,   "")       /* leave the routine */ \
    X(Jump,         "JMP",      0x01, kNoType,   "j")      /* go to A */ \
    X(JumpIf,       "JMP_IF",   0x02, kNoType,   "bj")     /* if A, go to B */ \
    X(JumpUnless,   "JMP_NOT",  0x03, kNoType,   "bj")     /* unless A, go to B */ \
    X(Call,         "CALL",     0x04, kNoType,   "r")      /* run A, which has no instance */ \
    X(CallBlock,    "CALL_FB",  0x05, kNoType,   "rB")     /* run A on the instance B */ \
    X(CallThrough,  "CALL_PTR", 0x06, kNoType,   "rp")     /* run A on the instance B^ */ \
    X(SharedIn,     "SH_TO_CM", 0x08, kNoType,   "Bn")     /* A := shared memory at B */ \
    X(SharedOut,    "CM_TO_SH", 0x09, kNoType,   "Bn")     /* shared memory at B := A */ \
    X(Move,         "MOVE",     0x10, kAnyType,  "tt")     /* A := B */ \
    X(Convert,      "CONV",     0x11, kAnyType,  "tu")     /* A := B, wrapped, or rounded and saturated */ \
    X(Copy,         "COPY",     0x12, kNoType,   "BB")     /* A := B, as far as the smaller goes */ \
    X(Clear,        "CLEAR",    0x13, kNoType,   "B")      /* A := zeros */ \
    X(Address,      "ADR",      0x14, kNoType,   "pB")     /* A := address of B */ \
    X(Load,         "LOAD",     0x15, kNoType,   "Bpn")    /* A := (B + C)^ */ \
    X(Store,        "STORE",    0x16, kNoType,   "Bpn")    /* (B + C)^ := A */ \
    X(Offset,       "OFFSET",   0x17, kNoType,   "ppn")    /* A := B + C, where B is not null */ \
    X(Index,        "INDEX",    0x18, kIndices,  "ppttnn") /* A := B + (C - D) * F, where 0 <= C - D < E */ \
    X(GetBit,       "GET_BIT",  0x19, kNoType,   "bbn")    /* A := bit C of the byte B */ \
    X(SetBit,       "SET_BIT",  0x1A, kNoType,   "bbn")    /* bit C of the byte A := B */ \
    X(Add,          "ADD",      0x20, kNumbers,  "ttt")    /* A := B + C */ \
    X(Subtract,     "SUB",      0x21, kNumbers,  "ttt")    /* A := B - C */ \
    X(Multiply,     "MUL",      0x22, kNumbers,  "ttt")    /* A := B * C */ \
    X(Divide,       "DIV",      0x23, kNumbers,  "ttt")    /* A := B / C */ \
    X(Modulo,       "MOD",      0x24, kIntegers, "ttt")    /* A := B MOD C */ \
    X(Negate,       "NEG",      0x25, kNumbers,  "tt")     /* A := -B */ \
    X(Absolute,     "ABS",      0x26, kNumbers,  "tt")     /* A := |B| */ \
    X(Minimum,      "MIN",      0x27, kAnyType,  "ttt")    /* A := the lesser of B and C */ \
    X(Maximum,      "MAX",      0x28, kAnyType,  "ttt")    /* A := the greater of B and C */ \
    X(Math,         "MATH",     0x29, kReals,    "ttt")    /* A := f(B) or f(B, C); `detail` is a MathFunction */ \
    X(Not,          "NOT",      0x30, kBits,     "tt")     /* A := NOT B */ \
    X(And,          "AND",      0x31, kBits,     "ttt")    /* A := B AND C */ \
    X(Or,           "OR",       0x32, kBits,     "ttt")    /* A := B OR C */ \
    X(Xor,          "XOR",      0x33, kBits,     "ttt")    /* A := B XOR C */ \
    X(ShiftLeft,    "SHL",      0x34, kIntegers, "ttd")    /* A := SHL(B, C) */ \
    X(ShiftRight,   "SHR",      0x35, kIntegers, "ttd")    /* A := SHR(B, C), filling with zeros */ \
    X(RotateLeft,   "ROL",      0x36, kIntegers, "ttd")    /* A := ROL(B, C) */ \
    X(RotateRight,  "ROR",      0x37, kIntegers, "ttd")    /* A := ROR(B, C) */ \
    X(Equal,        "EQ",       0x40, kAnyType,  "btt")    /* A := B = C */ \
    X(NotEqual,     "NE",       0x41, kAnyType,  "btt")    /* A := B <> C */ \
    X(Less,         "LT",       0x42, kAnyType,  "btt")    /* A := B < C */ \
    X(LessEqual,    "LE",       0x43, kAnyType,  "btt")    /* A := B <= C */ \
    X(Step,         "STEP",     0x44, kIntegers, "bttt")   /* A := B + C stays within the limit D; B := B + C */ \
    X(TextMove,     "S_MOVE",   0x50, kTexts,    "SZ")     /* A := B, cut */ \
    X(TextCompare,  "S_CMP",    0x51, kTexts,    "dSS")    /* A := -1, 0 or 1 as B is before, equal to or after C */ \
    X(TextLength,   "S_LEN",    0x52, kTexts,    "dS")     /* A := LEN(B) */ \
    X(TextFind,     "S_FIND",   0x53, kTexts,    "dSS")    /* A := FIND(B, C) */ \
    X(TextMid,      "S_MID",    0x54, kTexts,    "SSdd")   /* A := the part of B that is C long from position D */ \
    X(TextRight,    "S_RIGHT",  0x55, kTexts,    "SSd")    /* A := RIGHT(B, C) */ \
    X(TextReplace,  "S_REPL",   0x56, kTexts,    "SSSdd")  /* A := B with C in place of D characters from position E */ \
    X(Format,       "FORMAT",   0x57, kAnyType,  "At")     /* A := B as text; `detail` is a Notation */ \
    X(Parse,        "PARSE",    0x58, kAnyType,  "tA")     /* A := the value in B, or 0; `detail` is a Notation */

enum class MathFunction : std::uint8_t { Sqrt, Ln, Log, Exp, Sin, Cos, Tan, Asin, Acos, Atan, Atan2, Power, Trunc };

/// What a stored number means. Time and TimeOfDay count milliseconds, Date and DateTime seconds, the rest nanoseconds.
enum class Notation : std::uint8_t { Plain, Time, Date, TimeOfDay, DateTime, LongTime, LongDate, LongTimeOfDay, LongDateTime };

#define BUMPLESS_AS_ENUM(name, mnemonic, code, types, operands) name = code,
enum class Op : std::uint8_t { BUMPLESS_OPCODES(BUMPLESS_AS_ENUM) };
#undef BUMPLESS_AS_ENUM

struct OpInfo {
    Op op;
    std::uint16_t types;
    std::string_view mnemonic;
    std::string_view operands;
};

#define BUMPLESS_AS_INFO(name, mnemonic, code, types, operands) {Op::name, types, mnemonic, operands},
inline constexpr OpInfo kOps[] = {BUMPLESS_OPCODES(BUMPLESS_AS_INFO)};
#undef BUMPLESS_AS_INFO
// clang-format on

inline constexpr auto kOpsByCode = [] {
    std::array<const OpInfo*, 256> table{};
    for (const OpInfo& info : kOps) table[std::size_t(info.op)] = &info;
    return table;
}();

/// Null for an unknown opcode.
constexpr const OpInfo* findOp(Op op) { return kOpsByCode[std::size_t(op)]; }

constexpr std::uint32_t wordsOfOperand(char operand) { return operand >= 'A' && operand <= 'Z' ? 2 : 1; }

constexpr std::uint32_t wordsOfInstruction(const OpInfo& info) {
    std::uint32_t words = 1;
    for (const char operand : info.operands) words += wordsOfOperand(operand);
    return words;
}

/// An instruction's first word.
struct Head {
    Op op;
    Scalar type = Scalar::Bool;
    std::uint8_t detail = 0;

    static constexpr Head decode(std::uint32_t word) {
        return {Op(word & 0xFF), Scalar(word >> 8 & 0xFF), std::uint8_t(word >> 16 & 0xFF)};
    }
    constexpr std::uint32_t encode() const {
        return std::uint32_t(op) | std::uint32_t(type) << 8 | std::uint32_t(detail) << 16;
    }
};

/// The bytes that a slot operand covers.
constexpr std::uint64_t extentOfOperand(char operand, Head head, const std::uint32_t* words) {
    switch (operand) {
    case 't': return sizeOf(head.type);
    case 'u': return sizeOf(Scalar(head.detail));
    case 'b': return 1;
    case 'B': return words[1];
    case 'A': return words[1] + 1ULL;
    case 'S': return (words[1] + 1ULL) * sizeOf(head.type);
    case 'Z': return (words[1] + 1ULL) * sizeOf(Scalar(head.detail));
    default: return 4;
    }
}

}  // namespace bumpless::bytecode
