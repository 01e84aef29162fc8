#pragma once

#include "runtime/core/redundancy/baseline.h"
#include "runtime/engines/engines.h"

namespace bumpless::test {

/// An image's first core as the two units of a pair have it, without the network between them. The standby starts up to
/// date.
class MirroredCore final : private scan::Clock {
public:
    /// The image must outlive this.
    MirroredCore(const bytecode::Image& image, native::EngineKind kind, bytecode::Tracking tracking);

    /// Lets one period pass, and scans on the active unit.
    void scan();
    /// The active unit's changes since the last write. Returns their size.
    std::size_t write();
    /// Gives the last write to the standby.
    void apply();
    void switchOver() { std::swap(active_, standby_); }
    /// Begins a generation from the initial data.
    void restart();

    scan::Core& active() { return active_->core; }
    scan::SharedMemory& shared() { return shared_; }
    bool agrees() const;

private:
    struct Unit {
        Unit(MirroredCore& pair, const bytecode::Core& code);

        scan::Core core;
        redundancy::Baseline baseline;
    };

    Nanos now() override { return now_; }
    void backOff() override {}

    Nanos now_ = 0;
    native::LoadedEngine loaded_;
    scan::SharedMemory shared_;
    std::unique_ptr<Unit> active_, standby_;
    protocol::Bytes changes_;
};

}  // namespace bumpless::test
