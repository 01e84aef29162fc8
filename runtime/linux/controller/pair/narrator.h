#pragma once

#include "runtime/linux/controller/pair/replication.h"

namespace bumpless::controller {

/// Puts what happens in a pair into words, for the unit's events and its status.
class Narrator {
public:
    Narrator(Heartbeats& heartbeats, ChangeQueue& queue, Replication& replication, Events& events)
        : heartbeats_(heartbeats), queue_(queue), replication_(replication), events_(events) {}

    /// For the pair's real-time thread.
    void tell(const Heartbeats::View& before, const Heartbeats::View& after);
    /// For one other thread, several times a second.
    void keepUp();
    /// Any thread.
    void report(protocol::PairStatus& status);

private:
    void measureLink(Nanos now);
    void explainLapse(const Heartbeats::View& view, Nanos now);

    Heartbeats& heartbeats_;
    ChangeQueue& queue_;
    Replication& replication_;
    Events& events_;
    bool toldOfWaiting_ = false;
    const Nanos startedAt_ = os::monotonicNow();
    Nanos measuredAt_ = startedAt_, lapsedAt_ = 0, explainedAt_ = 0;
    std::uint64_t bytesThen_ = 0;
    std::atomic<std::uint64_t> bitsPerSecond_ = 0;
    redundancy::Lapse lapse_ = redundancy::Lapse::None;
    std::mutex mutex_;
    Message explanation_;
};

}  // namespace bumpless::controller
