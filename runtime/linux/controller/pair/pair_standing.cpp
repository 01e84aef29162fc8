#include "runtime/linux/controller/pair/pair_standing.h"

#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/partner/change_queue.h"

namespace bumpless::controller {

PairStanding::PairStanding(PairLink pair, const protocol::Bytes& stored, std::uint64_t revision)
    : pair_(pair), standing_(pair.heartbeats->incarnation(), stored, revision) {
    tellHeartbeats();
}

std::optional<redundancy::Lineage> PairStanding::lineage() {
    const std::lock_guard lock(mutex_);
    return standing_.lineage();
}

void PairStanding::setActive(bool active) {
    const std::lock_guard lock(mutex_);
    standing_.setActive(active);
    tellHeartbeats();
}

protocol::Bytes PairStanding::noteValues(bool changed) {
    const Heartbeats::View view = pair_.heartbeats->view();
    const std::lock_guard lock(mutex_);
    if (view.synchronized && !view.partnerKeepsLineage) standing_.inherit(pair_.heartbeats->partnerRevision());
    if (standing_.noteValues(changed, {pair_.heartbeats->mayControl(), isCovered()})) tellStandby();
    return standing_.encode();
}

void PairStanding::noteWrite() {
    const std::lock_guard lock(mutex_);
    if (standing_.noteWrite(isCovered())) tellStandby();
}

void PairStanding::noteApplication(protocol::ApplicationId application) {
    const std::lock_guard lock(mutex_);
    standing_.noteApplication(application);
    tellStandby();
}

redundancy::Lineage PairStanding::noteEqualizing(protocol::ApplicationId running) {
    const std::lock_guard lock(mutex_);
    standing_.noteEqualizing(running);
    tellHeartbeats();
    return *standing_.lineage();
}

void PairStanding::repeatToStandby() {
    const std::lock_guard lock(mutex_);
    tellStandby();
}

void PairStanding::adopt(std::optional<redundancy::Lineage> lineage) {
    const std::lock_guard lock(mutex_);
    standing_.adopt(std::move(lineage));
    tellHeartbeats();
}

bool PairStanding::isCovered() const { return pair_.queue->standbyCurrent() && pair_.heartbeats->view().partnerStores; }

void PairStanding::tellHeartbeats() {
    pair_.heartbeats->update([this](redundancy::Facts& facts) { standing_.describeIn(facts.credentials); });
}

void PairStanding::tellStandby() {
    protocol::Bytes entry;
    redundancy::writeLineage(entry, *standing_.lineage());
    pair_.queue->append(entry);
    tellHeartbeats();
}

}  // namespace bumpless::controller
