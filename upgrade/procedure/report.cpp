#include "upgrade/procedure/report.h"

#include <ctime>
#include <iomanip>
#include <sstream>

namespace bumpless::upgrade {

std::string timeText(std::int64_t milliseconds) {
    const std::time_t seconds = milliseconds / 1000;
    std::tm parts{};
    std::ostringstream text;
    if (gmtime_r(&seconds, &parts) != nullptr) text << std::put_time(&parts, "%FT%TZ");
    return text.str();
}

std::string holdText(std::int64_t nanoseconds) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(2) << static_cast<double>(nanoseconds) / 1e6 << " ms";
    return text.str();
}

Message checksText(const std::vector<Check>& checks) {
    std::vector<Message> lines;
    for (int number = 1; const Check& check : checks) {
        lines.push_back(msg("%1. %2: %3\n     found:  %4\n     needed: %5\n", number++, check.title,
                            wordFor(check.result), check.found, check.needed));
        if (!check.advice.empty()) lines.push_back(msg("     to do:  %1\n", check.advice));
    }
    return joined(std::move(lines), "");
}

Message report(const Journal& journal, const std::string& station) {
    const Entry &first = journal.entries.front(), &last = journal.entries.back();
    const Phrase outcome = wordFor(journal.outcome);
    std::vector<Message> lines{
        journal.kind == Kind::Upgrade ? msg("System software upgrade: %1\n\n", outcome)
                                      : msg("System software rollback: %1\n\n", outcome),
        msg("Station:  %1\nBy:       %2\nBegan:    %3\nEnded:    %4\n", station, first.who, timeText(first.time),
            journal.open() ? msg("not yet") : Message::verbatim(timeText(last.time + last.durationMs))),
        msg("From:     %1\n          SHA-256 %2\n", journal.from.version, journal.from.sha256),
        msg("To:       %1\n          SHA-256 %2\n", journal.to.version, journal.to.sha256)};
    if (journal.holdNs) lines.push_back(msg("Hold:     %1\n", holdText(*journal.holdNs)));
    if (!journal.failure.empty()) lines.push_back(msg("Cause:    %1\n", journal.failure));
    lines.push_back(msg("\nSteps\n\n"));
    for (const auto& [time, durationMs, who, title, result] : journal.entries) {
        lines.push_back(who == first.who
                            ? msg("%1  %2, %3 ms\n     %4\n", timeText(time), title, durationMs, result)
                            : msg("%1  %2, %3 ms, by %4\n     %5\n", timeText(time), title, durationMs, who, result));
    }
    lines.push_back(msg("\nChecks\n\n%1", checksText(journal.checks)));
    if (!journal.to.notes.empty()) lines.push_back(msg("\nRelease notes\n\n%1\n", journal.to.notes));
    return joined(std::move(lines), "");
}

}  // namespace bumpless::upgrade
