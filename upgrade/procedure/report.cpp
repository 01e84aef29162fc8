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

std::string checksText(const std::vector<Check>& checks) {
    std::ostringstream text;
    for (int number = 1; const Check& check : checks) {
        text << number++ << ". " << check.title << ": " << toString(check.result) << '\n'
             << "     found:  " << check.found << '\n'
             << "     needed: " << check.needed << '\n';
        if (!check.advice.empty()) text << "     to do:  " << check.advice << '\n';
    }
    return text.str();
}

std::string report(const Journal& journal, const std::string& station) {
    const Entry &first = journal.entries.front(), &last = journal.entries.back();
    std::ostringstream text;
    text << "System software " << toString(journal.kind) << ": " << toString(journal.outcome) << "\n\n"
         << "Station:  " << station << '\n'
         << "By:       " << first.who << '\n'
         << "Began:    " << timeText(first.time) << '\n'
         << "Ended:    " << (journal.open() ? "not yet" : timeText(last.time + last.durationMs)) << '\n'
         << "From:     " << journal.from.version << "\n          SHA-256 " << journal.from.sha256 << '\n'
         << "To:       " << journal.to.version << "\n          SHA-256 " << journal.to.sha256 << '\n';
    if (journal.holdNs) text << "Hold:     " << holdText(*journal.holdNs) << '\n';
    if (!journal.failure.empty()) text << "Cause:    " << journal.failure << '\n';
    text << "\nSteps\n\n";
    for (const Entry& entry : journal.entries) {
        text << timeText(entry.time) << "  " << entry.title << ", " << entry.durationMs << " ms"
             << (entry.who == first.who ? "" : ", by " + entry.who) << "\n     " << entry.result << '\n';
    }
    text << "\nChecks\n\n" << checksText(journal.checks);
    if (!journal.to.notes.empty()) text << "\nRelease notes\n\n" << journal.to.notes << '\n';
    return text.str();
}

}  // namespace bumpless::upgrade
