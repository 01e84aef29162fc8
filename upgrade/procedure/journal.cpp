#include "upgrade/procedure/journal.h"

#include "runtime/core/message_error.h"
#include "runtime/linux/boot/api/records.h"

namespace bumpless::upgrade {

void describe(auto& visit, Check& check) {
    visit(1, check.title, 6);
    visit(2, check.needed, 7);
    visit(3, check.result);
    visit(4, check.found, 8);
    visit(5, check.advice, 9);
}

void describe(auto& visit, Entry& entry) {
    visit(1, entry.time);
    visit(2, entry.durationMs);
    visit(3, entry.who);
    visit(4, entry.title, 6);
    visit(5, entry.result, 7);
}

void describe(auto& visit, Journal& journal) {
    visit(1, journal.id);
    visit(2, journal.kind);
    visit(3, journal.from);
    visit(4, journal.to);
    visit(5, journal.reached);
    visit(6, journal.goingBack);
    visit(7, journal.outcome);
    visit(8, journal.failure, 12);
    visit(9, journal.holdNs);
    visit(10, journal.checks);
    visit(11, journal.entries);
}

protocol::Bytes encode(const Journal& journal) { return boot::pack(journal); }

Journal decodeJournal(std::span<const std::uint8_t> bytes) {
    auto journal = boot::unpack<Journal>(bytes, msg("the upgrade journal"));
    if (journal.entries.empty() || journal.reached < Step::Confirm || journal.reached > Step::Finish) {
        throw MessageError(msg("the upgrade journal is malformed"));
    }
    return journal;
}

Phrase wordFor(Kind kind) { return kind == Kind::Upgrade ? phrase("upgrade") : phrase("rollback"); }

Phrase wordFor(Outcome outcome) {
    switch (outcome) {
    case Outcome::Open: return phrase("unfinished");
    case Outcome::Done: return phrase("completed");
    case Outcome::Cancelled: return phrase("cancelled");
    case Outcome::Failed: return phrase("failed");
    }
    return phrase("unknown");
}

Phrase wordFor(Check::Result result) {
    return result == Check::Result::Passed    ? phrase("passed")
           : result == Check::Result::Warning ? phrase("warning")
                                              : phrase("failed");
}

}  // namespace bumpless::upgrade
