#include "monitor/historian/audit_trail.h"

#include <algorithm>
#include <ostream>

#include "monitor/client/ask.h"
#include "monitor/historian/archive/csv.h"
#include "runtime/core/message_error.h"

namespace bumpless::client {
namespace {

void fetchFrom(Client& client, const std::string& unit, std::int64_t from, AuditTrail& trail) {
    for (protocol::AuditWanted wanted{from};;) {
        auto page = askAboutAccess<protocol::AuditPage>(client, protocol::FrameType::FetchAudit, encode(wanted));
        for (protocol::AuditEntry& entry : page.entries) trail.entries.push_back({std::move(entry), unit});
        const Message gap = msg("unit %1: %2", unit, page.problem);
        if (!page.problem.empty() && std::ranges::count(trail.gaps, gap) == 0) trail.gaps.push_back(gap);
        if (page.next <= wanted.cursor) return;
        wanted.cursor = page.next;
    }
}

}  // namespace

AuditTrail fetchAuditTrail(const Target& target, std::int64_t from, const std::stop_token& stop) {
    const Target station = target.refreshed();
    AuditTrail trail;
    std::optional<Error> failure;
    std::size_t answered = 0;
    for (std::size_t unit = 0; unit < station.addresses.size(); ++unit) {
        Target one = station;
        one.addresses = {station.addresses[unit]};
        one.folder.clear();
        std::string name = unit < station.units.size() ? station.units[unit] : one.addresses[0].text();
        Client client(one, std::chrono::seconds(8));
        const std::stop_callback cancel(stop, [&] { client.cancel(); });
        try {
            const protocol::UnitStatus status = client.status();
            name = status.name;
            fetchFrom(client, name, from, trail);
            if (status.pair && station.addresses.size() == 1)
                trail.gaps.push_back(msg("only unit %1 of the pair was asked", name));
            ++answered;
        } catch (const Error& error) {
            if (!failure || error.kind() != Error::Kind::Unreachable) failure = error;
            trail.gaps.push_back(msg("unit %1: %2", name, messageOf(error)));
        }
    }
    if (answered == 0)
        throw failure.value_or(Error(Error::Kind::Unreachable, msg("the station %1 is not running", target.name)));
    std::ranges::stable_sort(trail.entries, {}, &protocol::AuditEntry::time);
    return trail;
}

void writeCsv(std::span<const AuditTrail::Entry> entries, std::ostream& out) {
    out << "time,unit,user,address,action,detail,refusal\n";
    for (const AuditTrail::Entry& entry : entries) {
        out << trends::formatTime(entry.time);
        for (const std::string* text : {&entry.unit, &entry.user, &entry.address, &entry.action,
                                        &entry.detail.english(), &entry.refusal.english()}) {
            out << ',' << trends::cellFor(*text);
        }
        out << '\n';
    }
}

}  // namespace bumpless::client
