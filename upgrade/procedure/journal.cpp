#include "upgrade/procedure/journal.h"

#include "runtime/linux/boot/api/records.h"

namespace bumpless::upgrade {

void describe(auto& visit, Check& check) {
    visit(1, check.title);
    visit(2, check.needed);
    visit(3, check.result);
    visit(4, check.found);
    visit(5, check.advice);
}

void describe(auto& visit, Entry& entry) {
    visit(1, entry.time);
    visit(2, entry.durationMs);
    visit(3, entry.who);
    visit(4, entry.title);
    visit(5, entry.result);
}

void describe(auto& visit, Journal& journal) {
    visit(1, journal.id);
    visit(2, journal.kind);
    visit(3, journal.from);
    visit(4, journal.to);
    visit(5, journal.reached);
    visit(6, journal.goingBack);
    visit(7, journal.outcome);
    visit(8, journal.failure);
    visit(9, journal.holdNs);
    visit(10, journal.checks);
    visit(11, journal.entries);
}

protocol::Bytes encode(const Journal& journal) { return boot::pack(journal); }

Journal decodeJournal(std::span<const std::uint8_t> bytes) {
    auto journal = boot::unpack<Journal>(bytes, msg("the upgrade journal"));
    if (journal.entries.empty() || journal.reached < Step::Confirm || journal.reached > Step::Finish) {
        throw std::runtime_error("the upgrade journal is malformed");
    }
    return journal;
}

const char* toString(Kind kind) { return kind == Kind::Upgrade ? "upgrade" : "rollback"; }

const char* toString(Outcome outcome) {
    switch (outcome) {
    case Outcome::Open: return "unfinished";
    case Outcome::Done: return "completed";
    case Outcome::Cancelled: return "cancelled";
    case Outcome::Failed: return "failed";
    }
    return "unknown";
}

const char* toString(Check::Result result) {
    return result == Check::Result::Passed ? "passed" : result == Check::Result::Warning ? "warning" : "failed";
}

}  // namespace bumpless::upgrade
