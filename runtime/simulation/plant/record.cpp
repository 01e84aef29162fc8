#include "runtime/simulation/plant/record.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace bumpless::plant {

std::string format(const Signal& signal) {
    std::ostringstream line;
    line << "signal " << signal.timeNs << ' ' << signal.sender << ' ' << toString(signal.table) << ' ' << signal.start;
    for (const io::Item value : signal.values) line << ' ' << value;
    return line.str();
}

std::optional<Signal> parseSignal(const std::string& line) {
    std::istringstream words(line);
    std::string kind, table;
    Signal signal;
    if (!(words >> kind >> signal.timeNs >> signal.sender >> table >> signal.start) || kind != "signal") return {};
    signal.table = table == toString(io::Table::Coil) ? io::Table::Coil : io::Table::Holding;
    for (io::Item value = 0; words >> value;) signal.values.push_back(value);
    return signal;
}

std::optional<std::int64_t> Summary::add(const Signal& signal) {
    std::optional<std::int64_t> interval;
    if (count > 0) {
        if (!signal.follows(last_)) return std::nullopt;
        interval = signal.timeNs - last_.timeNs;
        longestNs = std::max(longestNs, *interval);
        if (*interval > 2 * periodNs_) ++interruptions;
        if (signal.sender != last_.sender) ++senderChanges;
    }
    ++count;
    last_ = signal;
    return interval;
}

std::string Summary::text() const {
    std::ostringstream line;
    line << "signals " << count << ", interruptions " << interruptions << ", changes of sender " << senderChanges
         << ", longest interval " << std::fixed << std::setprecision(1) << static_cast<double>(longestNs) / 1e6
         << " ms";
    return line.str();
}

Summary summarize(std::span<const Signal> series, std::int64_t periodNs) {
    Summary summary(periodNs);
    for (const Signal& signal : series) summary.add(signal);
    return summary;
}

}  // namespace bumpless::plant
