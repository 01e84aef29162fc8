// The part of Interpreter that runs threaded code.

#include <tuple>

#include "runtime/engines/optimiser/fuel.h"
#include "runtime/engines/optimiser/operations.h"
#include "runtime/engines/threaded/handlers.h"
#include "runtime/engines/threaded/interpreter.h"

#define BUMPLESS_INLINE [[gnu::always_inline]] inline

namespace bumpless::interpreter {
namespace {

using bytecode::FaultKind;
using bytecode::load;
using bytecode::Op;
using bytecode::store;
using Word = std::uint32_t;

using Types = std::tuple<bool, std::int8_t, std::int16_t, std::int32_t, std::int64_t, std::uint8_t, std::uint16_t,
                         std::uint32_t, std::uint64_t, float, double>;
template <bytecode::Scalar type>
using TypeOf = std::tuple_element_t<std::size_t(type), Types>;

/// What only calls, faults and the watchdog need.
struct Run {
    struct Frame {
        const Word* next;  ///< the word before it is the call's pc
        Word toInstance;
    };

    const bytecode::Core& core;
    optimiser::Fuel fuel;
    bytecode::Fault fault = {};
    std::uint32_t depth = 0;
    Frame* frames;

    /// Returns the instruction that ends the run.
    [[gnu::cold, gnu::noinline]] const Word* fail(FaultKind kind, Word pc) {
        static constexpr Word kEnd = numberOf(Plain::Return);
        // A fault in a library block is reported where the project calls it.
        for (; depth > 0; --depth) pc = core.lineAt(pc) ? pc : frames[depth - 1].next[-1];
        fault = {kind, pc};
        return &kEnd;
    }
};

/// Small enough to live in registers.
struct State {
    const Word* ip;
    std::uint8_t* memory;
    Word toInstance;  ///< added to a slot in the instance, it gives the offset in memory
    std::int32_t ticksLeft;
    Run& run;

    BUMPLESS_INLINE std::uint8_t* at(int word) const {
        // A mask, because a branch here would be mispredicted too often.
        return memory + Word(ip[word] + (toInstance & Word(std::int32_t(ip[word]) >> 31)));
    }
    template <class T>
    BUMPLESS_INLINE T get(int word) const {
        return load<T>(at(word));
    }
    BUMPLESS_INLINE std::uint8_t* instance() const { return memory + Word(toInstance - bytecode::kInInstance); }
    BUMPLESS_INLINE void fail(FaultKind kind, int word) { ip = run.fail(kind, ip[word]); }
    BUMPLESS_INLINE void go(int word) { ip += std::int32_t(ip[word]); }

    BUMPLESS_INLINE bool tick(int pcWord) {
        if (--ticksLeft >= 0) [[likely]]
            return true;
        ticksLeft = run.fuel.take() - 1;
        if (ticksLeft >= 0) [[likely]]
            return true;
        fail(FaultKind::Watchdog, pcWord);
        return false;
    }

    /// The distance is at `word`, and the pc is the instruction's last word after it.
    BUMPLESS_INLINE void jumpIf(bool condition, int word) {
        if (!condition) {
            ip += word + 2;
        } else if (std::int32_t(ip[word]) > 0 || tick(word + 1)) {
            go(word);
        }
    }

    BUMPLESS_INLINE void call(std::uint8_t* callee, int pcWord) {
        if (!tick(pcWord)) return;
        run.frames[run.depth++] = {ip + pcWord + 1, toInstance};
        toInstance = Word(callee - memory) + bytecode::kInInstance;
        go(1);
    }

    BUMPLESS_INLINE std::uint8_t* cardOf(Word offset, int mapWord) const {
        return memory + ip[mapWord] + offset / bytecode::kCardSize;
    }

    /// For an instruction that begins as Load does: the offset that it reaches, or 0 after a fault.
    BUMPLESS_INLINE Word follow() {
        const Word pointer = get<Word>(2);
        if (pointer - bytecode::kSystemSize < ip[4]) [[likely]]
            return pointer + ip[3];
        fail(FaultKind::BadPointer, 5);
        return 0;
    }
};

template <Op op, class T>
BUMPLESS_INLINE void unary(State& s) {
    store(s.at(1), bytecode::apply<op>(s.get<T>(2)));
    s.ip += 3;
}

template <Op op, class T>
BUMPLESS_INLINE void binary(State& s) {
    const auto second = s.get<bytecode::SecondOperand<op, T>>(3);
    if constexpr (op == Op::Divide && std::is_integral_v<T>) {
        if (second == 0) return s.fail(FaultKind::DivisionByZero, 4);
    }
    store(s.at(1), bytecode::apply<op>(s.get<T>(2), second));
    s.ip += op == Op::Divide ? 5 : 4;
}

template <class T>
BUMPLESS_INLINE void index(State& s) {
    const std::uint64_t position = bytecode::wrapping(s.get<T>(3)) - s.get<T>(4);
    if (position >= s.ip[5]) return s.fail(FaultKind::BadIndex, 7);
    const Word base = s.get<Word>(2);
    const std::uint64_t address = base + position * s.ip[6];
    if (base < bytecode::kSystemSize || address > bytecode::kMaxMemorySize) return s.fail(FaultKind::BadPointer, 7);
    store(s.at(1), Word(address));
    s.ip += 8;
}

template <bool loads, class T>
BUMPLESS_INLINE void element(State& s) {
    const auto position = std::uint64_t(std::int64_t{s.get<std::int32_t>(3)} - std::int32_t(s.ip[4]));
    if (position >= s.ip[5]) return s.fail(FaultKind::BadIndex, 7);
    const Word address = s.ip[2] + Word(position) * s.ip[6];
    store(s.at(1), loads ? load<T>(s.memory + address) : T(address));
    s.ip += 8;
}

/// A pair of handler and type that the threader never makes has no code.
template <Typed handler, bytecode::Scalar type>
BUMPLESS_INLINE void perform(State& s) {
    using T = TypeOf<type>;
    constexpr auto isIn = [](std::uint16_t types) { return (types >> int(type) & 1) != 0; };
    constexpr bool isUnsigned = type >= bytecode::Scalar::U8 && type <= bytecode::Scalar::U64;
#define BUMPLESS_UNARY(name) \
    if constexpr (handler == Typed::name && isIn(bytecode::findOp(Op::name)->types)) return unary<Op::name, T>(s);
#define BUMPLESS_BINARY(name) \
    if constexpr (handler == Typed::name && isIn(bytecode::findOp(Op::name)->types)) return binary<Op::name, T>(s);
    BUMPLESS_UNARY_OPS(BUMPLESS_UNARY)
    BUMPLESS_BINARY_OPS(BUMPLESS_BINARY)
#undef BUMPLESS_UNARY
#undef BUMPLESS_BINARY
    if constexpr (handler >= Typed::FromBool && handler <= Typed::FromF64) {
        constexpr auto from = static_cast<bytecode::Scalar>(int(handler) - int(Typed::FromBool));
        store(s.at(1), bytecode::convert<T>(s.get<TypeOf<from>>(2)));
        s.ip += 3;
    } else if constexpr (handler >= Typed::IfEqual && handler <= Typed::UnlessLessEqual) {
        const T a = s.get<T>(1), b = s.get<T>(2);
        if (handler == Typed::IfEqual) s.jumpIf(a == b, 3);
        if (handler == Typed::IfNotEqual) s.jumpIf(a != b, 3);
        if (handler == Typed::IfLess) s.jumpIf(a < b, 3);
        if (handler == Typed::IfLessEqual) s.jumpIf(a <= b, 3);
        if (handler == Typed::UnlessLess) s.jumpIf(!(a < b), 3);
        if (handler == Typed::UnlessLessEqual) s.jumpIf(!(a <= b), 3);
    } else if constexpr (handler >= Typed::AddThenAdd && handler <= Typed::MultiplyIntoMultiply &&
                         (type == bytecode::Scalar::U32 || isIn(bytecode::kReals))) {
        constexpr int number = int(handler) - int(Typed::AddThenAdd), row = number / kPairedOps;
        constexpr auto first = Op(int(Op::Add) + row / 2), second = Op(int(Op::Add) + number % kPairedOps);
        const T part = bytecode::apply<first>(s.get<T>(2), s.get<T>(3)), other = s.get<T>(4);
        store(s.at(1), row % 2 == 0 ? bytecode::apply<second>(part, other) : bytecode::apply<second>(other, part));
        s.ip += 5;
    } else if constexpr (handler == Typed::MoveTwice && (isUnsigned || type == bytecode::Scalar::Bool)) {
        store(s.at(1), s.get<T>(2));
        store(s.at(3), s.get<T>(4));
        s.ip += 5;
    } else if constexpr (handler == Typed::Loop && isIn(bytecode::kIntegers)) {
        T counter = s.get<T>(1);
        const bool within = bytecode::step(counter, s.get<T>(2), s.get<T>(3));
        store(s.at(1), counter);
        s.jumpIf(within, 4);
    } else if constexpr (handler == Typed::Switch && isUnsigned) {
        const Word position = Word(s.get<T>(1)) - s.ip[2];
        s.ip += position < s.ip[3] ? s.ip[4 + position] : 4 + s.ip[3];
    } else if constexpr (handler == Typed::Load && isUnsigned) {
        if (const Word address = s.follow()) {
            store(s.at(1), load<T>(s.memory + address));
            s.ip += 6;
        }
    } else if constexpr (handler == Typed::Store && isUnsigned) {
        if (const Word address = s.follow()) {
            store(s.memory + address, s.get<T>(1));
            s.ip += 6;
        }
    } else if constexpr (handler == Typed::MarkedStore && isUnsigned) {
        if (const Word address = s.follow()) {
            *s.cardOf(address, 6) = bytecode::kMarked;
            store(s.memory + address, s.get<T>(1));
            s.ip += 7;
        }
    } else if constexpr (handler == Typed::Index && isIn(bytecode::kIndices)) {
        index<T>(s);
    } else if constexpr ((handler == Typed::Element || handler == Typed::LoadElement) && isUnsigned) {
        element<handler == Typed::LoadElement, T>(s);
    } else {
        __builtin_trap();
    }
}

template <Plain handler>
BUMPLESS_INLINE void perform(State& s) {
    if constexpr (handler == Plain::Return) {
        const Run::Frame& frame = s.run.frames[--s.run.depth];
        s.ip = frame.next;
        s.toInstance = frame.toInstance;
    } else if constexpr (handler == Plain::Jump) {
        s.jumpIf(true, 1);
    } else if constexpr (handler == Plain::Call) {
        s.call(s.at(2), 3);
    } else if constexpr (handler == Plain::CallThrough) {
        const Word pointer = s.get<Word>(2);
        pointer - bytecode::kSystemSize < s.ip[3] ? s.call(s.memory + pointer, 4) : s.fail(FaultKind::BadPointer, 4);
    } else if constexpr (handler == Plain::Address) {
        store(s.at(1), Word(s.at(2) - s.memory));
        s.ip += 3;
    } else if constexpr (handler == Plain::Offset) {
        if (const Word address = s.follow()) {
            store(s.at(1), address);
            s.ip += 6;
        }
    } else if constexpr (handler == Plain::LoadBlock) {
        if (const Word address = s.follow()) {
            std::memmove(s.at(1), s.memory + address, s.ip[6]);
            s.ip += 7;
        }
    } else if constexpr (handler == Plain::StoreBlock) {
        if (const Word address = s.follow()) {
            std::memmove(s.memory + address, s.at(1), s.ip[6]);
            s.ip += 7;
        }
    } else if constexpr (handler == Plain::MarkedStoreBlock) {
        if (const Word address = s.follow()) {
            std::memset(s.cardOf(address, 7), bytecode::kMarked, bytecode::cardsFor(s.ip[6]));
            std::memmove(s.memory + address, s.at(1), s.ip[6]);
            s.ip += 8;
        }
    } else if constexpr (handler == Plain::Mark) {
        std::memset(s.cardOf(Word(s.at(1) - s.memory), 3), bytecode::kMarked, bytecode::cardsFor(s.ip[2]));
        s.ip += 4;
    } else if constexpr (handler == Plain::Copy) {
        std::memmove(s.at(1), s.at(2), s.ip[3]);
        s.ip += 4;
    } else if constexpr (handler == Plain::GetBit) {
        store<bool>(s.at(1), (*s.at(2) >> s.ip[3] & 1) != 0);
        s.ip += 4;
    } else if constexpr (handler == Plain::SetBit) {
        store(s.at(1), bytecode::withBit(*s.at(2), s.ip[4], s.get<bool>(3)));
        s.ip += 5;
    } else {
        load<optimiser::Operation>(reinterpret_cast<const std::uint8_t*>(s.ip + 1))(s.ip + 4, s.memory, s.instance());
        s.ip += 4 + s.ip[3];
    }
}

}  // namespace

// clang-format off
#define BUMPLESS_FOR_TYPES(X, name) \
    X(name, Bool) X(name, I8) X(name, I16) X(name, I32) X(name, I64) \
    X(name, U8) X(name, U16) X(name, U32) X(name, U64) X(name, F32) X(name, F64)
// clang-format on

#ifdef BUMPLESS_SANITIZED
// With all handlers in one function, a sanitizer would take many minutes over it.
bytecode::Fault Interpreter::run(const bytecode::Machine& machine, std::uint32_t routine) const {
    // clang-format off
#define BUMPLESS_HANDLER(name, type) perform<Typed::name, bytecode::Scalar::type>,
#define BUMPLESS_TYPED(name) BUMPLESS_FOR_TYPES(BUMPLESS_HANDLER, name)
#define BUMPLESS_PLAIN(name) perform<Plain::name>,
    static void (*const kHandlers[])(State&) = {
        BUMPLESS_TYPED_HANDLERS(BUMPLESS_TYPED) BUMPLESS_PLAIN_HANDLERS(BUMPLESS_PLAIN)};
    // clang-format on
    Run::Frame frames[bytecode::kMaxCallDepth];
    Run current{.core = *machine.core, .fuel = {machine.abort, machine.budget, ticksPerPoll_}, .frames = frames};
    State state{&code_[entries_[routine]], machine.memory, bytecode::kInInstance, current.fuel.take(), current};
    while (*state.ip != numberOf(Plain::Return) || current.depth > 0) kHandlers[*state.ip](state);
    return current.fault;
}
#else
// Each handler ends in a jump of its own to the next, by way of a table of label addresses.
bytecode::Fault Interpreter::run(const bytecode::Machine& machine, std::uint32_t routine) const {
    // clang-format off
#define BUMPLESS_ADDRESS(name, type) &&name##type,
#define BUMPLESS_TYPED_ADDRESSES(name) BUMPLESS_FOR_TYPES(BUMPLESS_ADDRESS, name)
#define BUMPLESS_PLAIN_ADDRESS(name) &&name,
// A State that lives for one handler only is one that the compiler keeps in registers.
#define BUMPLESS_PERFORM(...) { \
        State state{ip, memory, toInstance, ticksLeft, current}; \
        perform<__VA_ARGS__>(state); \
        ip = state.ip, toInstance = state.toInstance, ticksLeft = state.ticksLeft; \
    } \
    goto* kHandlers[*ip];
#define BUMPLESS_HANDLER(name, type) name##type: BUMPLESS_PERFORM(Typed::name, bytecode::Scalar::type)
#define BUMPLESS_TYPED(name) BUMPLESS_FOR_TYPES(BUMPLESS_HANDLER, name)
#define BUMPLESS_PLAIN(name) \
    name: if (Plain::name == Plain::Return && current.depth == 0) return current.fault; \
    BUMPLESS_PERFORM(Plain::name)

    static const void* const kHandlers[] = {
        BUMPLESS_TYPED_HANDLERS(BUMPLESS_TYPED_ADDRESSES) BUMPLESS_PLAIN_HANDLERS(BUMPLESS_PLAIN_ADDRESS)};
    Run::Frame frames[bytecode::kMaxCallDepth];
    Run current{.core = *machine.core, .fuel = {machine.abort, machine.budget, ticksPerPoll_}, .frames = frames};
    const Word* ip = &code_[entries_[routine]];
    std::uint8_t* const memory = machine.memory;
    Word toInstance = bytecode::kInInstance;
    std::int32_t ticksLeft = current.fuel.take();
    goto* kHandlers[*ip];
    BUMPLESS_TYPED_HANDLERS(BUMPLESS_TYPED)
    BUMPLESS_PLAIN_HANDLERS(BUMPLESS_PLAIN)
    // clang-format on
}
#endif

}  // namespace bumpless::interpreter
