#include "runtime/vm/machine.h"

#include <algorithm>
#include <array>

#include "runtime/vm/scalars.h"
#include "runtime/vm/text.h"

namespace bumpless::vm {
namespace {

constexpr auto kInstructionWords = [] {
    std::array<std::uint8_t, 256> words{};
    for (const OpInfo& info : kOps) words[std::size_t(info.op)] = wordsOfInstruction(info);
    return words;
}();

template <class T>
T negated(T value) {
    return T(-wrapping(value));
}

// The lowest integer divided by -1 overflows, which traps on some processors.
template <class T>
constexpr bool isMinusOne(T value) {
    return std::is_signed_v<T> && value == T(-1);
}

template <class T>
T math(MathFunction function, T x, T y) {
    switch (function) {
    case MathFunction::Sqrt: return std::sqrt(x);
    case MathFunction::Ln: return std::log(x);
    case MathFunction::Log: return std::log10(x);
    case MathFunction::Exp: return std::exp(x);
    case MathFunction::Sin: return std::sin(x);
    case MathFunction::Cos: return std::cos(x);
    case MathFunction::Tan: return std::tan(x);
    case MathFunction::Asin: return std::asin(x);
    case MathFunction::Acos: return std::acos(x);
    case MathFunction::Atan: return std::atan(x);
    case MathFunction::Atan2: return std::atan2(x, y);
    case MathFunction::Power: return std::pow(x, y);
    case MathFunction::Trunc: return std::trunc(x);
    }
    return x;
}

template <class U>
U shifted(Op op, U value, std::int32_t count) {
    if (op == Op::RotateLeft) return std::rotl(value, count & 63);
    if (op == Op::RotateRight) return std::rotr(value, count & 63);
    if (count < 0 || count >= std::numeric_limits<U>::digits) return 0;
    return op == Op::ShiftLeft ? U(wrapping(value) << count) : U(value >> count);
}

/// The operands of one instruction, numbered by their word.
struct Operands {
    const std::uint32_t* words;
    std::uint8_t* memory;
    std::uint8_t* instance;

    std::uint8_t* at(int word) const { return slotAt(words[word], memory, instance); }
    std::uint32_t pointer(int word) const { return load<std::uint32_t>(at(word)); }
    Scalar type() const { return Head::decode(*words).type; }

    template <std::uint16_t Types, class F>
    void unary(F f) const {
        withType<Types>(type(), [&]<class T>(T) { store<T>(at(1), T(f(load<T>(at(2))))); });
    }
    template <std::uint16_t Types, class F>
    void binary(F f) const {
        withType<Types>(type(), [&]<class T>(T) { store<T>(at(1), T(f(load<T>(at(2)), load<T>(at(3))))); });
    }
    template <class F>
    void compare(F f) const {
        withType(type(), [&]<class T>(T) { store<bool>(at(1), f(load<T>(at(2)), load<T>(at(3)))); });
    }
};

/// The instructions that cannot fault or jump.
void compute(Head head, const Operands& o) {
    switch (head.op) {
    case Op::Move: return o.unary<kAnyType>([](auto a) { return a; });
    case Op::Convert:
        return withType(head.type, [&]<class To>(To) {
            withType(Scalar(head.detail), [&]<class From>(From) { store(o.at(1), convert<To>(load<From>(o.at(2)))); });
        });
    case Op::Copy: std::memmove(o.at(1), o.at(3), std::min(o.words[2], o.words[4])); return;
    case Op::Clear: std::memset(o.at(1), 0, o.words[2]); return;
    case Op::Address: return store(o.at(1), std::uint32_t(o.at(2) - o.memory));
    case Op::GetBit: return store<bool>(o.at(1), (*o.at(2) >> o.words[3] & 1) != 0);
    case Op::SetBit:
        return store<std::uint8_t>(o.at(1), (*o.at(1) & ~(1 << o.words[3])) | int(*o.at(2) != 0) << o.words[3]);
    case Op::Add: return o.binary<kNumbers>([](auto a, auto b) { return wrapping(a) + wrapping(b); });
    case Op::Subtract: return o.binary<kNumbers>([](auto a, auto b) { return wrapping(a) - wrapping(b); });
    case Op::Multiply: return o.binary<kNumbers>([](auto a, auto b) { return wrapping(a) * wrapping(b); });
    case Op::Modulo: return o.binary<kIntegers>([](auto a, auto b) { return b == 0 || isMinusOne(b) ? 0 : a % b; });
    case Op::Negate: return o.unary<kNumbers>([](auto a) { return negated(a); });
    case Op::Absolute: return o.unary<kNumbers>([](auto a) { return std::signbit(a) ? negated(a) : a; });
    case Op::Minimum: return o.binary<kAnyType>([](auto a, auto b) { return b < a ? b : a; });
    case Op::Maximum: return o.binary<kAnyType>([](auto a, auto b) { return a < b ? b : a; });
    case Op::Math: return o.binary<kReals>([&](auto a, auto b) { return math(MathFunction(head.detail), a, b); });
    case Op::Not:
        if (head.type == Scalar::Bool) return store<bool>(o.at(1), !load<bool>(o.at(2)));
        return o.unary<kIntegers>([](auto a) { return ~a; });
    case Op::And: return o.binary<kBits>([](auto a, auto b) { return a & b; });
    case Op::Or: return o.binary<kBits>([](auto a, auto b) { return a | b; });
    case Op::Xor: return o.binary<kBits>([](auto a, auto b) { return a ^ b; });
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::RotateLeft:
    case Op::RotateRight:
        return o.unary<kIntegers>(
            [&]<class T>(T a) { return shifted(head.op, std::make_unsigned_t<T>(a), load<std::int32_t>(o.at(3))); });
    case Op::Equal: return o.compare([](auto a, auto b) { return a == b; });
    case Op::NotEqual: return o.compare([](auto a, auto b) { return a != b; });
    case Op::Less: return o.compare([](auto a, auto b) { return a < b; });
    case Op::LessEqual: return o.compare([](auto a, auto b) { return a <= b; });
    case Op::Step:
        return withType<kIntegers>(head.type, [&]<class T>(T) {
            const T step = load<T>(o.at(3));
            const T limit = load<T>(o.at(4));
            T next{};
            const bool wrapped = __builtin_add_overflow(load<T>(o.at(2)), step, &next);
            store(o.at(2), next);
            store<bool>(o.at(1), !wrapped && (std::signbit(step) ? next >= limit : next <= limit));
        });
    default: return runTextInstruction(o.words, o.memory, o.instance);
    }
}

bool divide(const Operands& o) {
    bool done = true;
    o.binary<kNumbers>([&]<class T>(T a, T b) {
        if (std::is_integral_v<T> && b == 0) {
            done = false;
            return load<T>(o.at(1));
        }
        return isMinusOne(b) ? negated(a) : T(a / b);
    });
    return done;
}

FaultKind advancePointer(const Operands& o, std::uint64_t distance) {
    const std::uint64_t address = o.pointer(2) + distance;
    if (o.pointer(2) < kSystemSize || address > kMaxMemorySize) return FaultKind::BadPointer;
    store(o.at(1), std::uint32_t(address));
    return FaultKind::None;
}

FaultKind index(const Operands& o) {
    std::uint64_t position = 0;
    withType<kIndices>(o.type(), [&]<class T>(T) { position = wrapping(load<T>(o.at(3))) - load<T>(o.at(4)); });
    return position < o.words[5] ? advancePointer(o, position * o.words[6]) : FaultKind::BadIndex;
}

class Interpreter {
public:
    explicit Interpreter(const Machine& machine) : machine_(machine), core_(*machine.core), budget_(machine.budget) {}

    Fault run(std::uint32_t routine, std::uint8_t* instance) {
        std::uint32_t next = core_.routines[routine].code.offset;
        for (;;) {
            const std::uint32_t pc = next;
            const Operands o{&core_.code[pc], machine_.memory, instance};
            const Head head = Head::decode(*o.words);
            next += kInstructionWords[std::size_t(head.op)];
            FaultKind fault = FaultKind::None;
            switch (head.op) {
            case Op::Return: return {};
            case Op::Jump: next = o.words[1]; break;
            case Op::JumpIf: next = load<bool>(o.at(1)) ? o.words[2] : next; break;
            case Op::JumpUnless: next = load<bool>(o.at(1)) ? next : o.words[2]; break;
            case Op::Call:
            case Op::CallBlock:
            case Op::CallThrough:
                if (const Fault inner = call(head.op, o, pc)) return inner;
                break;
            case Op::SharedIn: std::memcpy(o.at(1), machine_.shared + o.words[3], o.words[2]); break;
            case Op::SharedOut: std::memcpy(machine_.shared + o.words[3], o.at(1), o.words[2]); break;
            case Op::Load:
            case Op::Store: fault = transfer(head.op, o); break;
            case Op::Offset: fault = advancePointer(o, o.words[3]); break;
            case Op::Index: fault = index(o); break;
            case Op::Divide: fault = divide(o) ? FaultKind::None : FaultKind::DivisionByZero; break;
            default: compute(head, o);
            }
            if (next <= pc && expired()) fault = FaultKind::Watchdog;
            if (fault != FaultKind::None) return {fault, pc};
        }
    }

private:
    bool expired() { return budget_-- == 0 || (machine_.abort && machine_.abort->load(std::memory_order_relaxed)); }

    /// Null unless the block lies between the system area and `limit`.
    std::uint8_t* follow(std::uint32_t pointer, std::uint64_t offset, std::uint32_t size, std::uint32_t limit) const {
        return pointer >= kSystemSize && pointer + offset + size <= limit ? machine_.memory + pointer + offset
                                                                          : nullptr;
    }

    FaultKind transfer(Op op, const Operands& o) const {
        const bool storing = op == Op::Store;
        std::uint8_t* far =
            follow(o.pointer(3), o.words[4], o.words[2], storing ? core_.writableSize : core_.memorySize);
        if (!far) return FaultKind::BadPointer;
        std::memmove(storing ? far : o.at(1), storing ? o.at(1) : far, o.words[2]);
        return FaultKind::None;
    }

    Fault call(Op op, const Operands& o, std::uint32_t pc) {
        if (expired()) return {FaultKind::Watchdog, pc};
        std::uint8_t* instance = op == Op::CallBlock ? o.at(2) : machine_.memory;
        if (op == Op::CallThrough) {
            instance = follow(o.pointer(2), 0, core_.routines[o.words[1]].instanceSize, core_.writableSize);
            if (!instance) return {FaultKind::BadPointer, pc};
        }
        Fault fault = run(o.words[1], instance);
        // A fault in a library block is reported where the project calls it.
        if (fault && !core_.lineAt(fault.pc)) fault.pc = pc;
        return fault;
    }

    const Machine& machine_;
    const Core& core_;
    std::uint64_t budget_;
};

}  // namespace

std::string_view describe(FaultKind kind) {
    switch (kind) {
    case FaultKind::None: return "no fault";
    case FaultKind::DivisionByZero: return "division by zero";
    case FaultKind::BadIndex: return "array index out of bounds";
    case FaultKind::BadPointer: return "null or invalid pointer";
    case FaultKind::Watchdog: return "watchdog timeout";
    }
    return "unknown fault";
}

Fault run(const Machine& machine, std::uint32_t routine) { return Interpreter(machine).run(routine, machine.memory); }

}  // namespace bumpless::vm
