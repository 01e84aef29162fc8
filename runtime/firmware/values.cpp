#include "runtime/firmware/values.h"

#include "runtime/firmware/board.h"
#include "runtime/firmware/cpu.h"
#include "runtime/firmware/memory.h"
#include "runtime/firmware/runner.h"

namespace bumpless::firmware {
namespace {

/// Every status carries them over the line.
constexpr std::size_t kMaxForces = 64, kMaxForcedBytes = 1024;

}  // namespace

Values::Values(const state::Cores& cores)
    : state::Values(cores, {memory::requestLimit(), kMaxForces, kMaxForcedBytes}), cores_(cores) {}

Values::Refused Values::look(std::size_t core, const Job& job) {
    if (Runner::of(core).call([&] { job(*cores_.list[core]); })) return std::nullopt;
    return protocol::refusedFor(state::stuckInScan(cores_.image.cores[core]));
}

std::optional<std::uint64_t> Values::scansOf(std::size_t core) {
    const scan::CoreReport report = Runner::of(core).report();
    return report.state == scan::CoreState::Running ? std::optional(report.statistics.cycles) : std::nullopt;
}

Nanos Values::pause() {
    cpu::idle();
    return board::now();
}

}  // namespace bumpless::firmware
