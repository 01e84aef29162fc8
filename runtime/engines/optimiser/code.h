#pragma once

// The form between bytecode and the engines. Unlike bytecode it is never stored, so it may change freely.

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::optimiser {

using bytecode::Scalar;

/// The bytecode's instructions, with the written slot in `out` and the other slots in `in`, and a few more.
/// No engine meets JumpIf, JumpUnless, Call, Step, SharedIn or SharedOut. Select to Search are the native engine's own.
// clang-format off
enum class Code : std::uint8_t {
#define BUMPLESS_AS_ENUM(name, mnemonic, code, types, operands) name = code,
    BUMPLESS_OPCODES(BUMPLESS_AS_ENUM)
#undef BUMPLESS_AS_ENUM
    Label = 0x80,  ///< `target` is its number
    Branch,        ///< go to `target` if `comparison` of in[0] and in[1] differs from `negated`
    Loop,          ///< a Step of the counter `out`, which is in[0] too, by the constant in[1]; while within in[2], go to `target`
    Switch,        ///< go to the label cases[in[0] - offset], if that index is below `count`
    Select,        ///< out := in[2] if `comparison` of in[0] and in[1] holds, or else in[3]
    Put,           ///< in[2] characters from offset in[1] of in[0], and a zero, go to offset in[3] of the string `out`
    Join,          ///< the string `out` := in[2] characters of in[0] and then in[3] of in[1]
    Search,        ///< a TextFind of strings whose lengths are in[2] and in[3]
    Mark,          ///< mark the cards of the block in[0], in the card map at `destination`
    Nothing,       ///< has been removed
};
// clang-format on

enum class Space : std::uint8_t {
    None,
    Constant,   ///< `at` is its bits, filled up with zeros
    Value,      ///< `at` is its number. It is set once, and dies before the next label, backward jump or call.
    Memory,     ///< `at` is an offset in data memory
    Instance,   ///< `at` is an offset in the current instance
    Temporary,  ///< only while decoding: memory that may become a Value
};

struct Operand {
    Space space = Space::None;
    bool isBlock = false;  ///< it is used by its address, so nothing else can stand for it
    bool isLast = false;   ///< no later instruction reads this Value
    bool isTruth = false;  ///< it is 0 or 1, whereas a BOOL in memory may hold any byte
    std::uint32_t size = 0;
    std::uint64_t at = 0;

    explicit operator bool() const { return space != Space::None; }
    bool isConstant() const { return space == Space::Constant; }
    bool isValue() const { return space == Space::Value; }
    bool isStored() const { return space == Space::Memory || space == Space::Instance; }
    bool is(const Operand& other) const { return space == other.space && at == other.at && size == other.size; }
    /// A constant, read as a signed number.
    std::int64_t number() const { return std::int64_t(at << (64 - 8 * size)) >> (64 - 8 * size); }
};

constexpr std::uint64_t maskOf(std::uint32_t size) { return ~std::uint64_t{0} >> (64 - 8 * size); }

inline Operand constant(std::uint64_t bits, std::uint32_t size) {
    return {.space = Space::Constant, .isTruth = bits <= 1, .size = size, .at = bits & maskOf(size)};
}

constexpr bool isScalarSize(std::uint64_t size) { return size == 1 || size == 2 || size == 4 || size == 8; }
constexpr bool isReal(Scalar type) { return type >= Scalar::F32; }
constexpr bool isSigned(Scalar type) { return type >= Scalar::I8 && type <= Scalar::I64; }
constexpr bool isInteger(Scalar type) { return type != Scalar::Bool && !isReal(type); }
constexpr bool isComparison(Code code) { return code >= Code::Equal && code <= Code::LessEqual; }

constexpr Scalar unsignedOfSize(std::uint32_t size) {
    return size == 1 ? Scalar::U8 : size == 2 ? Scalar::U16 : size == 4 ? Scalar::U32 : Scalar::U64;
}

/// The greatest value of an integer type.
constexpr std::uint64_t highestOf(Scalar type) { return maskOf(bytecode::sizeOf(type)) >> (isSigned(type) ? 1 : 0); }

struct Instruction {
    Code code = Code::Nothing;
    Scalar type = Scalar::Bool;
    std::uint8_t detail = 0;
    Code comparison = Code::Nothing;
    bool negated = false;
    bool checksValue = false;       ///< the index may be out of bounds, the divisor zero, or the counter may wrap
    bool checksPointer = false;     ///< the pointer in[0] may be bad: see `count`, or for Index the bytecode's rule
    bool goesBack = false;          ///< a jump that closes a loop, or a label that such a jump reaches
    std::uint32_t pc = 0;           ///< of the bytecode that a fault here is blamed on
    std::uint32_t destination = 0;  ///< a label, a routine, a card map, or a Switch's first label in Routine::cases
    std::uint32_t count = 0;        ///< of an Index's elements, or of the good pointers, from kSystemSize up
    std::uint32_t offset = 0;       ///< what is added to the pointer; an Index's stride; a bit's number
    Operand out = {};
    std::array<Operand, 4> in = {};
    Operand reach = {};  ///< all that a Load or Store can touch through its pointer, or where a call's instance can be

    bool jumps() const { return code == Code::Jump || code == Code::Branch || code == Code::Loop; }
    bool calls() const { return code == Code::CallBlock || code == Code::CallThrough; }
    bool endsBlock() const {
        return jumps() || calls() || code == Code::Label || code == Code::Return || code == Code::Switch;
    }
    /// Whether a Store marks the cards that it writes, in the card map at `destination`.
    bool marks() const { return code == Code::Store && destination != 0; }
    bool mayFault() const { return checksValue || checksPointer; }
    const Operand& written() const { return code == Code::Store || calls() ? reach : out; }
    /// What a call may change outside its instance.
    Operand alsoWritten() const { return calls() ? in[1] : Operand{}; }
};

/// Between which offsets a routine's instance can lie.
struct Bases {
    std::uint32_t lowest = UINT32_MAX, highest = 0;

    bool isCalled() const { return lowest <= highest; }
    bool isFixed() const { return lowest == highest; }

    bool mayOverlap(const Operand& a, const Operand& b) const {
        if (!a.isStored() || !b.isStored()) return a.isValue() && b.isValue() && a.at == b.at;
        if (a.space == b.space) return a.at < b.at + b.size && b.at < a.at + a.size;
        const Operand& fixed = a.space == Space::Memory ? a : b;
        const Operand& moving = a.space == Space::Memory ? b : a;
        return fixed.at < highest + moving.at + moving.size && lowest + moving.at < fixed.at + fixed.size;
    }
};

struct Routine {
    std::uint32_t index = 0;  ///< in bytecode::Core::routines
    Bases bases;
    std::vector<Instruction> code = {};
    std::vector<std::uint32_t> cases = {};
    std::uint32_t labels = 0, values = 0;  ///< how many numbers are in use

    Operand newValue(std::uint32_t size) { return {.space = Space::Value, .size = size, .at = values++}; }
};

inline Instruction move(const Operand& to, const Operand& from) {
    return {.code = Code::Move, .type = unsignedOfSize(to.size), .out = to, .in = {from}};
}

/// Whether the two read a scalar from an array, and the pointer between them needs neither a check nor a place.
inline bool loadsElement(const Instruction& index, const Instruction& load) {
    return load.code == Code::Load && !load.checksPointer && !load.out.isBlock && load.in[0].isLast &&
           load.in[0].is(index.out);
}

inline Instruction label(std::uint32_t number) { return {.code = Code::Label, .destination = number}; }

}  // namespace bumpless::optimiser
