#include "monitor/historian/archive/csv.h"

#include <algorithm>
#include <charconv>
#include <ctime>
#include <ostream>
#include <regex>
#include <utility>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::trends {
namespace {

/// The shortest text that reads back as the same value.
template <class T>
void addNumber(std::string& row, T value) {
    char digits[32];
    row.append(digits, std::to_chars(digits, digits + sizeof digits, +value).ptr);
}

void addCells(std::string& row, const Sample* sample, bytecode::Scalar) {
    row += ',';
    if (!sample) return;
    bytecode::withType(sample->scalar, [&]<class T>(T) {
        addNumber(row, bytecode::load<T>(reinterpret_cast<const std::uint8_t*>(&sample->bits)));
    });
}

void addCells(std::string& row, const Interval* interval, bytecode::Scalar scalar) {
    const Summary summary = interval ? interval->summary : Summary{};
    const double values[] = {summary.min, summary.max, summary.mean(), summary.last};
    for (const double value : values) {
        row += ',';
        if (summary.count == 0) continue;
        scalar == bytecode::Scalar::F32 ? addNumber(row, static_cast<float>(value)) : addNumber(row, value);
    }
}

/// Writes and removes the items before `end`. A variable has empty cells where it was not recorded.
template <class Item>
void writeRows(std::vector<Series>& page, std::vector<Item> Series::* items, Time Item::* time, Time end,
               std::ostream& out) {
    std::vector<std::size_t> next(page.size());
    const auto itemOf = [&](std::size_t i) {
        return next[i] < (page[i].*items).size() ? &(page[i].*items)[next[i]] : nullptr;
    };
    for (std::string row; out; out << row << '\n') {
        Time now = end;
        for (std::size_t i = 0; i < page.size(); ++i) now = std::min(now, itemOf(i) ? itemOf(i)->*time : end);
        if (now == end) break;
        row = formatTime(now);
        for (std::size_t i = 0; i < page.size(); ++i) {
            const bool has = itemOf(i) && itemOf(i)->*time == now;
            addCells(row, has ? itemOf(i) : nullptr, page[i].scalar);
            next[i] += has;
        }
    }
    for (std::size_t i = 0; i < page.size(); ++i) {
        (page[i].*items).erase((page[i].*items).begin(), (page[i].*items).begin() + next[i]);
    }
}

}  // namespace

std::string cellFor(std::string text) {
    if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
    if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
    std::string quoted = "\"";
    for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
    return quoted + '"';
}

std::string formatTime(Time time) {
    const std::time_t seconds = time / kSecond;
    std::tm parts{};
    gmtime_r(&seconds, &parts);
    char text[48];
    const std::size_t length = std::strftime(text, sizeof text, "%FT%T", &parts);
    std::snprintf(text + length, sizeof text - length, ".%03dZ", static_cast<int>(time % kSecond));
    return text;
}

std::optional<Time> parseTime(std::string_view text) {
    static const std::regex kForm(
        R"((\d{4})-(\d\d)-(\d\d)(?:[Tt ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?)?)"
        R"((?:[Zz]|([+-])([01]\d|2[0-3]):?([0-5]\d)?)?)");
    std::match_results<std::string_view::const_iterator> parts;
    if (!std::regex_match(text.begin(), text.end(), parts, kForm)) return std::nullopt;
    const auto number = [&](int part) { return parts[part].matched ? std::stoi(parts[part]) : 0; };
    const auto date = std::chrono::year(number(1)) / number(2) / number(3);
    if (!date.ok()) return std::nullopt;
    const Time offset = (number(9) * kHour + number(10) * kMinute) * (parts[8] == "-" ? -1 : 1);
    return std::chrono::sys_days(date).time_since_epoch().count() * kDay + number(4) * kHour + number(5) * kMinute +
           number(6) * kSecond + std::stoi((parts.str(7) + "000").substr(0, 3)) - offset;
}

void writeCsv(Database& database, Query query, std::ostream& out) {
    out << "time";
    for (const std::string& name : query.names) {
        if (query.interval == 0) {
            out << ',' << cellFor(name);
        } else {
            for (const char* part : {" min", " max", " mean", " last"}) out << ',' << cellFor(name + part);
        }
    }
    out << '\n';

    std::stop_source stop;
    const std::stop_callback forward(std::exchange(query.stop, stop.get_token()), [&] { stop.request_stop(); });
    query.priority = Priority::Export;
    Series empty;
    empty.interval = query.interval;
    std::vector<Series> unwritten(query.names.size(), empty);
    database.read(query, [&](const std::vector<Series>& page) {
        Time open = 0;  // the last interval may go on in the next page
        for (std::size_t i = 0; i < page.size(); ++i) {
            unwritten[i].append(page[i]);
            if (!unwritten[i].intervals.empty()) open = std::max(open, unwritten[i].intervals.back().start);
        }
        writeRows(unwritten, &Series::samples, &Sample::time, kEndOfTime, out);
        writeRows(unwritten, &Series::intervals, &Interval::start, open, out);
        if (!out) stop.request_stop();
    });
    writeRows(unwritten, &Series::intervals, &Interval::start, kEndOfTime, out);
    out.flush();
}

}  // namespace bumpless::trends
