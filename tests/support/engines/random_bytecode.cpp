#include "tests/support/engines/random_bytecode.h"

#include <bit>
#include <map>
#include <random>
#include <utility>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::test {
namespace {

using bytecode::Head;
using bytecode::Op;
using bytecode::Scalar;
using Slot = std::uint32_t;

constexpr std::uint32_t kWritable = 640;
/// Far from the variables, so that a stray pointer is unlikely to reach a temporary.
constexpr std::uint32_t kFirstConstant = 0x13000;

class BytecodeGenerator {
public:
    BytecodeGenerator(std::uint64_t seed, std::span<const std::uint8_t> choices) : random_(seed), steering_(choices) {}

    bytecode::Image generate() {
        core_.name = "Random";
        core_.writableSize = kWritable;
        core_.initial.resize(kFirstConstant);
        for (std::uint32_t at = bytecode::kSystemSize; at < kWritable; at += 4)
            bytecode::store(&core_.initial[at], std::uint32_t(bitsOf(chance(4) ? Scalar::F32 : Scalar::I32)));
        choices_ = steering_;
        core_.code = {Head{Op::Return}.encode()};
        core_.routines = {{"exchange", {0, 1}, 0}};
        for (std::uint32_t callees = pick(4); callees > 0; --callees) routine(chance(3) ? 0 : 48 + 16 * (4 - callees));
        routine(0);
        core_.tasks = {{"T", 1'000'000, 1'000'000, 0, std::uint32_t(core_.routines.size() - 1)}};
        core_.memorySize = std::uint32_t(core_.initial.size());
        bytecode::Image image;
        image.sources = {{"random.st", ""}};
        image.cores.push_back(std::move(core_));
        return image;
    }

private:
    std::uint32_t pick(std::size_t count) {
        if (choices_.empty() || count > 256) return std::uint32_t(random_() % count);
        return std::uint32_t(std::exchange(choices_, choices_.subspan(1))[0] % count);
    }
    bool chance(std::uint32_t oneIn) { return pick(oneIn) == 0; }
    std::uint32_t here() const { return std::uint32_t(core_.code.size()); }

    Scalar typeIn(std::uint16_t types) {
        for (;;) {
            const std::uint32_t type = chance(3) ? std::uint32_t(favourite_) : pick(11);
            if (types >> type & 1) return Scalar(type);
        }
    }

    std::uint64_t bitsOf(Scalar type) {
        constexpr double kReals[] = {0.0,      -0.0,         0.5,          1.0,  -1.0,  2.5,      3.5, 127.5,
                                     -32768.5, 2147483647.5, 4294967296.0, 1e19, -1e30, INFINITY, NAN, -NAN};
        const double real = chance(2) ? kReals[pick(std::size(kReals))] : (double(pick(20001)) - 10000) / 64;
        if (type == Scalar::F32) return std::bit_cast<std::uint32_t>(float(real));
        if (type == Scalar::F64) return std::bit_cast<std::uint64_t>(real);
        switch (pick(8)) {
        case 0: return random_();
        case 1: return (std::uint64_t{1} << pick(8 * bytecode::sizeOf(type))) - pick(2);
        case 2: return (std::uint64_t{1} << (8 * bytecode::sizeOf(type) - 1)) + pick(5) - 2;
        case 3: return 0 - std::uint64_t{pick(5)};
        case 4: return pick(70);
        default: return pick(5);
        }
    }

    Slot reserve(std::uint64_t bits, std::uint32_t size) {
        const auto slot = Slot(core_.initial.size());
        for (std::uint32_t i = 0; i < size; ++i) core_.initial.push_back(std::uint8_t(bits >> 8 * (i % 8)));
        return slot;
    }
    Slot constant(std::uint64_t bits, Scalar type) { return reserve(bits, bytecode::sizeOf(type)); }

    /// Mostly one of a few, so that instructions depend on each other.
    Slot variable(std::uint32_t size) {
        const bool own = instanceSize_ >= size && instanceSize_ > 0 && chance(2);
        const std::uint32_t room = (own ? instanceSize_ : kWritable - bytecode::kSystemSize) - size + 1;
        const std::uint32_t offset =
            chance(12) ? pick(room) : (size * (8 + pick(5))) % room / std::max(size, 1U) * size;
        return offset + (own ? bytecode::kInInstance : bytecode::kSystemSize);
    }

    Slot temporary(std::uint32_t size) {
        std::vector<Slot>& all = temporaries_[size];
        if (all.size() < 2 || chance(4)) all.push_back(reserve(0, size));
        std::swap(all.back(), all[pick(all.size())]);
        recent_.emplace_back(all.back(), size);
        return all.back();
    }

    Slot destination(std::uint32_t size) { return chance(2) ? temporary(size) : variable(size); }

    Slot input(Scalar type) {
        const std::uint32_t size = bytecode::sizeOf(type);
        for (auto each = recent_.rbegin(); each != recent_.rend(); ++each) {
            if (each->second == size && !chance(3)) return each->first;
        }
        return chance(3) ? constant(bitsOf(type), type) : variable(size);
    }

    void emit(Head head, const std::vector<std::uint32_t>& operands) {
        starts_.push_back(here());
        core_.code.push_back(head.encode());
        core_.code.insert(core_.code.end(), operands.begin(), operands.end());
    }

    /// Returns the word that holds the target.
    std::uint32_t jump(std::optional<Slot> flag = {}, std::uint32_t to = 0, bool wanted = false) {
        flag ? emit({wanted ? Op::JumpIf : Op::JumpUnless}, {*flag, to}) : emit({Op::Jump}, {to});
        return here() - 1;
    }
    void land(std::uint32_t word) { core_.code[word] = here(); }

    Slot compute(Head head, std::uint32_t size, std::vector<std::uint32_t> inputs) {
        inputs.insert(inputs.begin(), temporary(size));
        emit(head, inputs);
        return inputs[0];
    }

    Slot condition() {
        if (chance(4)) return chance(2) ? input(Scalar::Bool) : compute({Op::Not}, 1, {input(Scalar::Bool)});
        const Scalar type = typeIn(bytecode::kAnyType);
        return compute({Op(int(Op::Equal) + pick(4)), type}, 1, {input(type), input(type)});
    }

    std::uint8_t detailOf(Op op) {
        if (op == Op::Convert || op == Op::TextMove)
            return std::uint8_t(typeIn(op == Op::Convert ? bytecode::kAnyType : bytecode::kTexts));
        if (op == Op::Math) return std::uint8_t(chance(2) ? 0 : pick(13));
        return std::uint8_t(op == Op::Format || op == Op::Parse ? pick(9) : 0);
    }

    void anyInstruction() {
        const bytecode::OpInfo& info = bytecode::kOps[pick(std::size(bytecode::kOps))];
        if (info.op < Op::Move || (info.op >= Op::Load && info.op <= Op::Index && !chance(20))) return;
        const Head head{info.op, typeIn(info.types), detailOf(info.op)};
        std::vector<std::uint32_t> words(1);
        for (const char letter : info.operands.substr(1)) addOperand(words, letter, head, false);
        std::vector<std::uint32_t> first;
        addOperand(first, info.operands[0], head, true);
        if (info.op == Op::Step) words[1] = destination(bytecode::sizeOf(head.type));
        if (info.op == Op::Address) words[1] = variable(words[2]);
        words.erase(words.begin());
        words.insert(words.begin(), first.begin(), first.end());
        emit(head, words);
    }

    void addOperand(std::vector<std::uint32_t>& words, char letter, Head head, bool isResult) {
        if (letter == 'n')
            return words.push_back(head.op < Op::GetBit && chance(3) ? std::uint32_t(bitsOf(Scalar::U32)) : pick(8));
        const std::uint32_t operand[] = {0, letter == 'B' && chance(4) ? pick(200) : pick(chance(2) ? 9 : 40)};
        const auto size = std::uint32_t(bytecode::extentOfOperand(letter, head, operand));
        if (bytecode::wordsOfOperand(letter) == 2) {
            const Slot block =
                isResult || !chance(4) ? variable(size) : reserve(0x0000'3132'3133'3131 >> pick(48), size);
            words.insert(words.end(), {block, operand[1]});
            return;
        }
        const Scalar type = letter == 't'   ? head.type
                            : letter == 'u' ? Scalar(head.detail)
                            : letter == 'b' ? Scalar::Bool
                                            : Scalar::I32;
        words.push_back(isResult ? destination(size) : input(type));
    }

    /// As the compiler does arithmetic and comparisons on a short integer.
    void widened() {
        const Scalar narrow = typeIn(0x066), wide = typeIn(0x198);
        const auto operand = [&] {
            return chance(3)
                       ? constant(bitsOf(chance(2) ? wide : narrow), wide)
                       : compute({Op::Convert, wide, std::uint8_t(narrow)}, bytecode::sizeOf(wide), {input(narrow)});
        };
        const Slot a = operand(), b = operand();
        if (chance(2)) return emit({Op(int(Op::Equal) + pick(4)), wide}, {destination(1), a, b});
        const Slot sum = compute({Op(int(Op::Add) + pick(5)), wide}, bytecode::sizeOf(wide), {a, b});
        emit({Op::Convert, narrow, std::uint8_t(wide)}, {destination(bytecode::sizeOf(narrow)), sum});
    }

    /// With room for `size` bytes, unless something has gone wrong.
    Slot pointer(std::uint32_t size) {
        const std::uint32_t count = 1 + pick(8), stride = chance(2) ? 1U << pick(4) : pick(13);
        const Slot array = variable(size + count * stride);
        Slot base =
            array & bytecode::kInInstance ? compute({Op::Address}, 4, {array, size}) : constant(array, Scalar::U32);
        if (chance(4)) {
            const Slot kept = variable(4);
            emit({Op::Move, Scalar::U32}, {kept, base});
            if (chance(3)) statement(0);
            base = kept;
        }
        if (chance(4)) return chance(2) ? base : compute({Op::Offset}, 4, {base, pick(2) * stride});
        const Scalar type = typeIn(bytecode::kIndices);
        const std::uint32_t width = bytecode::sizeOf(type);
        const std::uint64_t lowest = chance(2) ? 0 : bitsOf(type);
        if (!counters_.empty() && !chance(3)) {
            const auto [counter, counterType] = counters_[pick(counters_.size())];
            const Slot index = compute({Op::Convert, type, std::uint8_t(counterType)}, width, {counter});
            return compute({Op::Index, type}, 4,
                           {base, index, constant(pick(2) - std::uint64_t{1}, type), 7 + pick(4), stride});
        }
        Slot index = compute({Op::And, type}, width, {input(type), constant(count - (chance(12) ? 0 : 1), type)});
        index = compute({Op::Add, type}, width, {index, constant(lowest, type)});
        return compute({Op::Index, type}, 4, {base, index, constant(lowest, type), count, stride});
    }

    void transfer() {
        const Scalar type = typeIn(bytecode::kAnyType);
        const std::uint32_t size = chance(6) ? pick(150) : bytecode::sizeOf(type), offset = pick(2) * pick(5);
        const Slot far = pointer(size + offset);
        const bool isScalar = size == bytecode::sizeOf(type);
        if (chance(2)) return emit({Op::Load}, {isScalar ? destination(size) : variable(size), size, far, offset});
        emit({Op::Store}, {isScalar ? input(type) : variable(size), size, far, offset});
    }

    void call() {
        if (core_.routines.size() < 2) return;
        const std::uint32_t callee = 1 + pick(core_.routines.size() - 1), size = core_.routines[callee].instanceSize;
        if (size == 0) return emit({Op::Call}, {callee});
        chance(4) ? emit({Op::CallThrough}, {callee, pointer(size)})
                  : emit({Op::CallBlock}, {callee, variable(size), size});
    }

    void branches(int depth) {
        const Scalar type = typeIn(bytecode::kBits);
        const Slot shared = variable(bytecode::sizeOf(type));
        const bool assignsOne = chance(2);
        const auto arm = [&] {
            if (!assignsOne) return body(depth - 1);
            chance(2) ? emit({Op::Move, type}, {shared, input(type)})
                      : emit({Op::Xor, type}, {shared, input(type), input(type)});
        };
        const Scalar selectorType = typeIn(bytecode::kIntegers);
        const std::uint32_t cases = chance(6) ? 6 + pick(4) : 0;
        const Slot selector = variable(bytecode::sizeOf(selectorType));
        std::vector<std::uint32_t> exits;
        for (std::uint32_t left = cases > 0 ? cases : 1 + pick(2); left > 0; --left) {
            const Slot flag = cases > 0
                                  ? compute({Op::Equal, selectorType}, 1, {selector, constant(pick(9), selectorType)})
                                  : condition();
            const std::uint32_t other = jump(flag, 0, chance(8));
            arm();
            if (left > 1 || chance(2)) exits.push_back(jump());
            land(other);
        }
        if (chance(2)) arm();
        for (const std::uint32_t exit : exits) land(exit);
    }

    void countedLoop(int depth) {
        const Scalar type = typeIn(bytecode::kIntegers);
        const std::uint32_t size = bytecode::sizeOf(type);
        const Slot counter =
            chance(3) ? variable(size) : bytecode::kSystemSize + 8 * (60 + std::uint32_t(counters_.size()));
        const bool down = type <= Scalar::I64 && chance(3);
        const std::uint64_t base = chance(6) ? bitsOf(type) - 3 : 0, low = base + pick(2), high = base + 3 + pick(5);
        const Slot step =
            chance(8) ? variable(size) : constant(down ? 0 - std::uint64_t{1 + pick(2)} : 1 + pick(2), type);
        Slot limit = constant(down ? low : high, type);
        if (chance(4))
            limit = chance(2) ? reserve(0, size) : variable(size),
            emit({Op::And, type}, {limit, input(type), constant(7, type)});
        emit({Op::Move, type}, {counter, constant(down ? high : low, type)});
        const std::uint32_t top = here();
        counters_.emplace_back(counter, type);
        body(depth - 1);
        counters_.pop_back();
        const std::uint32_t exit = chance(4) ? jump(condition()) : 0;
        jump(compute({Op::Step, type}, 1, {counter, step, limit}), top, true);
        if (exit != 0) land(exit);
    }

    void whileLoop(int depth) {
        const Slot left = bytecode::kSystemSize + 8 * (70 + std::uint32_t(depth));
        const Scalar type = typeIn(bytecode::kIntegers);
        const bool down = chance(2), negated = chance(2);
        emit({Op::And, type}, {left, input(type), constant(7, type)});
        const std::uint32_t entry = jump(), top = here();
        counters_.emplace_back(left, type);
        body(depth - 1);
        emit({down != chance(30) ? Op::Subtract : Op::Add, type}, {left, left, constant(1 + pick(2), type)});
        if (chance(2)) transfer();
        counters_.pop_back();
        land(entry);
        if (chance(4)) statement(0);
        Slot a = left, b = constant(down ? pick(3) : 5 + pick(5), type);
        if (down != negated) std::swap(a, b);
        jump(compute({chance(2) ? Op::Less : Op::LessEqual, type}, 1, {a, b}), top, !negated);
    }

    void statement(int depth) {
        if (core_.lines.empty() || core_.lines.back().pc < here()) core_.lines.push_back({here(), 0, pick(3)});
        if (chance(3)) recent_.clear();
        switch (pick(depth > 0 ? 24 : 18)) {
        case 0:
        case 1:
        case 2: return transfer();
        case 3: return widened();
        case 4: return call();
        case 5: return chance(6) ? strays_.push_back(jump(condition())) : void();
        case 18:
        case 19: return countedLoop(depth);
        case 20: return whileLoop(depth);
        case 21:
        case 22:
        case 23: return branches(depth);
        default: return anyInstruction();
        }
    }

    void body(int depth) {
        for (std::uint32_t left = 1 + pick(depth > 1 ? 14 : 7); left > 0; --left) statement(depth);
    }

    void routine(std::uint32_t instanceSize) {
        const std::uint32_t start = here();
        instanceSize_ = instanceSize;
        favourite_ = Scalar(pick(11));
        temporaries_.clear();
        recent_.clear();
        starts_.clear();
        body(int(pick(3)));
        call();
        emit({Op::Return}, {});
        for (const std::uint32_t word : strays_) core_.code[word] = starts_[pick(starts_.size())];
        strays_.clear();
        core_.routines.push_back({"R", {start, here() - start}, instanceSize});
    }

    std::mt19937_64 random_;
    std::span<const std::uint8_t> steering_, choices_;
    bytecode::Core core_;
    std::uint32_t instanceSize_ = 0;
    Scalar favourite_ = Scalar::I32;
    std::map<std::uint32_t, std::vector<Slot>> temporaries_;
    std::vector<std::pair<Slot, std::uint32_t>> recent_;
    std::vector<std::pair<Slot, Scalar>> counters_;
    std::vector<std::uint32_t> starts_, strays_;
};

}  // namespace

bytecode::Image randomBytecode(std::uint64_t seed, std::span<const std::uint8_t> choices) {
    return BytecodeGenerator(seed, choices).generate();
}

}  // namespace bumpless::test
