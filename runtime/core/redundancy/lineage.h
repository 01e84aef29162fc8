#pragma once

// How a unit knows whether its stored application and retained data are newer than its partner's. No clock is involved.

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/core/protocol/status.h"

namespace bumpless::redundancy {

struct Credentials;

/// How far a history has come. One that went on from another is the greater.
struct Age {
    std::uint64_t applications = 0, changes = 0;
};

/// The history of a unit's stored data. The active unit adds each download, and each change that its partner may not
/// have. The standby copies it along with the data.
struct Lineage {
    /// The changes that one run of a runtime has made, up to the one that brought Age::changes to `last`.
    struct Stretch {
        std::uint64_t author = 0, last = 0;
    };

    Age age;
    std::vector<Stretch> stretches;                     ///< The latest ones, oldest first.
    std::vector<protocol::ApplicationId> applications;  ///< The same.
    /// Version 0.1 keeps no lineage. This history includes what that had saved up to this revision.
    std::uint64_t inherited = 0;

    /// Whether this history went through the end of the other.
    bool includes(const Lineage& other) const;
};

/// What a unit has stored, as far as it matters for telling whose is newer.
struct Stock {
    protocol::ApplicationId application = 0;
    std::uint64_t revision = 0;           ///< Of the retained data.
    std::optional<Lineage> lineage = {};  ///< None if version 0.1 has stored it.
};

/// Whether `own` has something that `incoming` has never had, so that it must be kept before it is overwritten.
bool mustKeepAside(const Stock& own, const Stock& incoming);

/// A unit's lineage and its last role, which are stored with its retained data.
class Standing {
public:
    struct Situation {
        bool controls = false;  ///< The unit may send control signals.
        bool covered = false;   ///< A standby is synchronized, and stores what it gets.
    };

    /// `stored` is what encode() gave, or empty. `author` is new for each run of the runtime.
    Standing(std::uint64_t author, const protocol::Bytes& stored, std::uint64_t revision);
    protocol::Bytes encode() const;

    const std::optional<Lineage>& lineage() const { return record_.lineage; }
    void describeIn(Credentials& credentials) const;

    void setActive(bool active);

    // On the active unit. A change to the lineage must reach the standby after the data that it stands for.

    /// Call it at each look at the retained values, about five times a second. Tells whether the lineage has changed.
    bool noteValues(bool changed, Situation situation);
    /// A client has written variables. Tells whether the lineage has changed.
    bool noteWrite(bool covered);
    void noteApplication(protocol::ApplicationId application);
    /// A standby is about to get everything, so any unit that was the standby before is older from now on.
    void noteEqualizing(protocol::ApplicationId application);
    /// A partner that keeps no lineage is synchronized, and has saved this revision.
    void inherit(std::uint64_t revision);

    /// On the standby: the lineage of what the active unit has sent.
    void adopt(std::optional<Lineage> lineage);

    struct Record {
        std::optional<Lineage> lineage;
        bool wasActive = false;
    };

private:
    Lineage& own();
    void addChange();
    void remember(protocol::ApplicationId application);

    const std::uint64_t author_;
    std::uint64_t inheritance_;
    Record record_;
    bool uncounted_ = false;     // values have changed while the standby was trusted to store them
    bool partnerHasAll_ = true;  // as of the last look while this unit was in control
    std::uint32_t looksAfterWrite_ = 0;
};

// The tags are the format of the retained data, and of the pair's link.

void describe(auto& visit, Age& age) {
    visit(1, age.applications);
    visit(2, age.changes);
}

void describe(auto& visit, Lineage::Stretch& stretch) {
    visit(1, stretch.author);
    visit(2, stretch.last);
}

void describe(auto& visit, Lineage& lineage) {
    visit(1, lineage.age);
    visit(2, lineage.stretches);
    visit(3, lineage.inherited);
    visit(4, lineage.applications);
}

void describe(auto& visit, Standing::Record& record) {
    visit(1, record.lineage);
    visit(2, record.wasActive);
}

}  // namespace bumpless::redundancy
