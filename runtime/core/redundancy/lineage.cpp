#include "runtime/core/redundancy/lineage.h"

#include <algorithm>
#include <utility>

#include "runtime/core/protocol/fields.h"
#include "runtime/core/redundancy/heartbeat.h"

namespace bumpless::redundancy {
namespace {

/// A unit that has been away for more runs or downloads than this has its data kept aside, to be safe.
constexpr std::size_t kMostStretches = 64;
/// Version 0.1 saves a few more times between its partner's last look at its revision and its end.
constexpr std::uint64_t kLastRevisions = 50;

}  // namespace

bool Lineage::includes(const Lineage& other) const {
    if (other.stretches.empty()) return other.inherited <= inherited + kLastRevisions;
    const Stretch& end = other.stretches.back();
    return std::ranges::any_of(stretches,
                               [&](const Stretch& each) { return each.author == end.author && each.last >= end.last; });
}

bool mustKeepAside(const Stock& own, const Stock& incoming) {
    if (own.application == 0) return false;
    const bool differs = own.application != incoming.application;
    if (!incoming.lineage) return differs && own.revision > incoming.revision;
    if (!own.lineage && own.revision > incoming.lineage->inherited + (differs ? 0 : kLastRevisions)) return true;
    if (own.lineage && !incoming.lineage->includes(*own.lineage)) return true;
    // A power cut can come between storing an application and storing the lineage that counts it.
    const bool inherited = !own.lineage && own.revision > 0;
    return differs && !inherited && std::ranges::count(incoming.lineage->applications, own.application) == 0;
}

Standing::Standing(std::uint64_t author, const protocol::Bytes& stored, std::uint64_t revision)
    : author_(author), inheritance_(revision) {
    if (!protocol::FieldReader::read(stored, record_, kMostStretches)) record_ = {};
    if (record_.lineage) inheritance_ = 0;
}

protocol::Bytes Standing::encode() const {
    return record_.lineage ? protocol::FieldWriter::write(record_) : protocol::Bytes();
}

void Standing::describeIn(Credentials& credentials) const {
    credentials.age = record_.lineage ? std::optional(record_.lineage->age) : std::nullopt;
    credentials.wasActive = record_.wasActive;
}

void Standing::setActive(bool active) {
    record_.wasActive = active;
    if (active) own();
    uncounted_ = false;
    partnerHasAll_ = true;
    looksAfterWrite_ = 0;
}

Lineage& Standing::own() {
    if (!record_.lineage) record_.lineage = {{}, {}, {}, inheritance_};
    return *record_.lineage;
}

void Standing::addChange() {
    Lineage& lineage = own();
    if (lineage.stretches.empty() || lineage.stretches.back().author != author_) {
        if (lineage.stretches.size() == kMostStretches) lineage.stretches.erase(lineage.stretches.begin());
        lineage.stretches.push_back({author_});
    }
    lineage.stretches.back().last = ++lineage.age.changes;
}

bool Standing::noteValues(bool changed, Situation situation) {
    if (!record_.wasActive) return false;
    if (situation.controls) partnerHasAll_ = situation.covered;
    // What a unit computes while it is cut off is no news, if its partner had all that came from the plant.
    const bool isNews = situation.controls || !partnerHasAll_ || looksAfterWrite_ > 0;
    if (looksAfterWrite_ > 0) --looksAfterWrite_;
    uncounted_ = uncounted_ || changed;
    // A standby that has gone may not have stored the last changes that it confirmed.
    if (!isNews || situation.covered || !std::exchange(uncounted_, false)) return false;
    addChange();
    return true;
}

bool Standing::noteWrite(bool covered) {
    constexpr std::uint32_t kLooksUntilStored = 5;
    looksAfterWrite_ = kLooksUntilStored;
    if (covered || !record_.wasActive) return false;
    addChange();
    return true;
}

void Standing::remember(protocol::ApplicationId application) {
    std::vector<protocol::ApplicationId>& known = own().applications;
    std::erase(known, application);
    if (known.size() == kMostStretches) known.erase(known.begin());
    known.push_back(application);
}

void Standing::noteApplication(protocol::ApplicationId application) {
    remember(application);
    ++own().age.applications;
    addChange();
}

void Standing::noteEqualizing(protocol::ApplicationId application) {
    remember(application);
    ++own().age.changes;
}

void Standing::inherit(std::uint64_t revision) {
    inheritance_ = std::max(inheritance_, revision);
    if (record_.lineage) record_.lineage->inherited = std::max(record_.lineage->inherited, revision);
}

void Standing::adopt(std::optional<Lineage> lineage) {
    if (!lineage && record_.lineage) inheritance_ = 0;
    record_.lineage = std::move(lineage);
}

}  // namespace bumpless::redundancy
