#include "tests/runtime/core/redundancy/counter_application.h"

#include <bit>

#include "runtime/core/bytecode/opcodes.h"
#include "runtime/core/bytecode/scalars.h"

namespace bumpless::test {
namespace {

// At a place stand the count and then the values.
constexpr std::uint32_t kPlaces[] = {32, 48}, kValuesAt = 8, kStateSize = 16, kOne = 64, kCounterMemory = 72;

bytecode::Image counterImage(std::uint32_t place) {
    using bytecode::Op;
    const std::uint32_t end = bytecode::Head{Op::Return}.encode();
    bytecode::Image image;
    bytecode::Core& core = image.cores.emplace_back();
    core.memorySize = core.writableSize = kCounterMemory;
    core.initial.resize(kCounterMemory);
    core.initial[kOne] = 1;
    core.code = {end, bytecode::Head{Op::Add, bytecode::Scalar::U64}.encode(), place, place, kOne, end};
    core.routines = {{"", {0, 1}}, {"", {1, 5}}};
    core.precycle = core.postcycle = 0;
    core.tasks.push_back({"Task", kCycle, 1000 * kCycle, 1, 1});
    return image;
}

std::size_t layoutOf(Marks identity) { return std::popcount(identity) % 2; }

const bytecode::Image& imageOf(Marks identity) {
    static const bytecode::Image images[] = {counterImage(kPlaces[0]), counterImage(kPlaces[1])};
    return images[layoutOf(identity)];
}

}  // namespace

CounterApplication::CounterApplication(Marks marks, std::function<Nanos()> clock, scan::Surroundings& surroundings)
    : identity(marks),
      clock_(std::move(clock)),
      image_(imageOf(marks)),
      place_(kPlaces[layoutOf(marks)]),
      shared_(image_.shared),
      core(image_.cores[0], shared_, *this, {}, &surroundings),
      baseline(0, image_.cores[0], core) {}

std::uint64_t CounterApplication::count() const { return bytecode::load<std::uint64_t>(&core.variables()[place_]); }

Marks CounterApplication::values() const { return bytecode::load<Marks>(&core.variables()[place_ + kValuesAt]); }

void CounterApplication::setValues(Marks marks) { bytecode::store(&core.variables()[place_ + kValuesAt], marks); }

protocol::ChangePlan CounterApplication::planFrom(const CounterApplication& old) const {
    return {old.identity, {{{0, old.place_, kStateSize}, {0, place_, kStateSize}}}, {}, {}};
}

void CounterApplication::goOnFrom(const CounterApplication& old) {
    std::ranges::copy(old.core.variables().subspan(old.place_, kStateSize), &core.variables()[place_]);
    scan::Progress progress;
    old.core.save(progress);
    core.restore(progress);
    epoch = old.epoch;
}

bool CounterApplication::restart(redundancy::Basis basis, CounterApplication* old) {
    redundancy::Baseline* const own[] = {&baseline};
    redundancy::Baseline* const before[] = {old ? &old->baseline : nullptr};
    return redundancy::restartAll(own, basis, plan ? &*plan : nullptr, std::span(before).first(old ? 1 : 0));
}

}  // namespace bumpless::test
