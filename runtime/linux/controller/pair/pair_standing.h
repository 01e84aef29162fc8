#pragma once

#include "runtime/linux/controller/application/runner.h"

namespace bumpless::controller {

/// A unit's redundancy::Standing, for any thread. It tells the heartbeats and the standby of each change.
class PairStanding {
public:
    /// `stored` and `revision` are those of the retained data.
    PairStanding(PairLink pair, const protocol::Bytes& stored, std::uint64_t revision);

    std::optional<redundancy::Lineage> lineage();
    void setActive(bool active);

    /// Gives what is to be saved with the retained values.
    protocol::Bytes noteValues(bool changed);
    void noteWrite();
    void noteApplication(protocol::ApplicationId application);
    /// Gives the lineage that the standby is to have.
    redundancy::Lineage noteEqualizing(protocol::ApplicationId running);
    /// Once the queue has opened, for a change that came just before.
    void repeatToStandby();
    void adopt(std::optional<redundancy::Lineage> lineage);

private:
    bool isCovered() const;
    void tellHeartbeats();
    void tellStandby();

    const PairLink pair_;
    os::PriorityMutex mutex_;
    redundancy::Standing standing_;
};

}  // namespace bumpless::controller
