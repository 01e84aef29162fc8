#include "tests/support/engines/mirrored_core.h"

#include <algorithm>
#include <stdexcept>

namespace bumpless::test {

MirroredCore::Unit::Unit(MirroredCore& pair, const bytecode::Core& code)
    : core(code, pair.shared_, pair, {}, nullptr, {}, pair.loaded_.engine.get()), baseline(0, code, core) {}

MirroredCore::MirroredCore(const bytecode::Image& image, native::EngineKind kind, bytecode::Tracking tracking)
    : loaded_(native::loadEngine(image.cores.at(0), kind, tracking)),
      shared_(image.shared),
      active_(std::make_unique<Unit>(*this, image.cores[0])),
      standby_(std::make_unique<Unit>(*this, image.cores[0])) {
    active().command(scan::RunCommand::Start);
    write();
    apply();
}

void MirroredCore::scan() {
    now_ += active().period();
    if (!active().scan()) throw std::runtime_error("the core does not run");
}

std::size_t MirroredCore::write() {
    changes_.clear();
    active_->baseline.write(changes_);
    return changes_.size();
}

void MirroredCore::apply() {
    std::span<const std::uint8_t> rest = changes_;
    if (!standby_->baseline.apply(redundancy::takeChanges(rest).value().cores.at(0)))
        throw std::runtime_error("the changes do not fit");
}

void MirroredCore::restart() {
    for (Unit* unit : {active_.get(), standby_.get()}) unit->baseline.restart(redundancy::Basis::Initial);
}

bool MirroredCore::agrees() const {
    return std::ranges::equal(std::as_const(active_->core).variables(), std::as_const(standby_->core).variables());
}

}  // namespace bumpless::test
