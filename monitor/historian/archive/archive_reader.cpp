#include "monitor/historian/archive/archive_reader.h"

#include <algorithm>
#include <cstring>

#include "monitor/historian/archive/archive_format.h"
#include "monitor/historian/archive/wordings.h"
#include "runtime/core/bytecode/scalars.h"

namespace bumpless::trends {
namespace {

// The work of one read.
constexpr std::size_t kBlocksAtOnce = 128, kSummariesAtOnce = 2048;
constexpr std::int64_t kMostRecordsInChunk = 1 << 20;

/// The longest span whose summaries add up to such intervals exactly; 0 if there is none.
Time spanFor(Time interval) {
    const auto found = std::find_if(kSpans.rbegin(), kSpans.rend(), [&](Time span) { return interval % span == 0; });
    return interval == 0 || found == kSpans.rend() ? 0 : *found;
}

}  // namespace

struct ArchiveReader::Wanted {
    Series* series;
    std::int64_t variable;

    // Where it lies in the layout that was looked at last.
    std::int64_t layout = -1;
    bool present = false;
    std::int64_t position = 0;
    std::size_t offset = 0;
    bytecode::Scalar scalar = {};
};

ArchiveReader::ArchiveReader(const std::string& path) : file_(path, sqlite::Connection::Mode::Existing) {
    ready();
    file_.script("PRAGMA query_only = ON");
}

bool ArchiveReader::ready() { return ready_ = ready_ || isArchive(file_); }

Time ArchiveReader::first() { return ready() ? firstTime(file_) : 0; }

Time ArchiveReader::last() { return ready() ? lastTime(file_) : 0; }

std::vector<std::string> ArchiveReader::names() {
    std::vector<std::string> all;
    if (!ready()) return all;
    for (sqlite::Rows rows = file_.query("SELECT name FROM variables ORDER BY id"); rows.next();) {
        all.push_back(rows.text(0));
    }
    return all;
}

bool ArchiveReader::has(const std::string& name) { return ready() && find(name); }

std::optional<std::int64_t> ArchiveReader::find(const std::string& name) {
    return file_.integer(
        "SELECT coalesce((SELECT id FROM variables WHERE key = ?1), "
        "(SELECT iif(count(*) = 1, max(id), NULL) FROM variables WHERE alias = ?1))",
        keyOf(name));
}

std::vector<Mark> ArchiveReader::marks(Time from, Time until, std::size_t limit) {
    std::vector<Mark> found;
    if (!ready()) return found;
    // A gap may reach past the end, but only the first one that ends there can.
    for (sqlite::Rows rows = file_.query(
             "SELECT kind, time, until, text FROM marks WHERE until >= ?1 AND time < ?2 AND until <= coalesce("
             "(SELECT min(until) FROM marks WHERE until >= ?2 AND kind = 0), ?2) ORDER BY until DESC LIMIT ?3",
             from, until, limit);
         rows.next();) {
        const auto kind = static_cast<Mark::Kind>(rows.integer(0));
        const bool isOurs = kind != Mark::Kind::Alarm && kind != Mark::Kind::Gap;
        found.push_back({kind, rows.integer(1), rows.integer(2),
                         isOurs ? recallWording(file_, rows.text(3)) : Message::verbatim(rows.text(3))});
    }
    std::ranges::reverse(found);
    return found;
}

Time ArchiveReader::reach(std::size_t variables, Time from, Time interval) {
    if (!ready()) return kEndOfTime;
    variables = std::max<std::size_t>(variables, 1);
    const Time span = spanFor(interval);
    Time end = kEndOfTime;
    for (const Time longer : kSpans) {
        if (longer <= span) continue;
        const auto stop =
            file_.integer("SELECT last + 1 FROM chunks WHERE span = ? AND last >= ? ORDER BY last LIMIT 1 OFFSET ?",
                          longer, from, kBlocksAtOnce / variables);
        end = std::min(end, stop.value_or(end));
    }
    if (span == 0) return end;
    if (const auto next = file_.integer("SELECT first FROM chunks WHERE last >= ? ORDER BY last LIMIT 1", from)) {
        end = std::min(end, std::max(from, *next) + span * static_cast<Time>(kSummariesAtOnce / variables + 1));
    }
    return roundUp(end, span);
}

Time ArchiveReader::read(std::span<const std::string> names, Time from, Time until, Time enough,
                         std::span<Series> series) {
    if (!ready() || names.empty()) return enough;
    const sqlite::Transaction snapshot(file_, sqlite::Transaction::Kind::Read);
    std::vector<Wanted> wanted;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (const auto variable = find(names[i])) wanted.push_back({&series[i], *variable});
    }

    const Time span = spanFor(series.front().interval);
    if (span > 0) {
        enough = std::max(enough, file_.integer("SELECT max(last) + 1 FROM chunks").value_or(0));
        for (const Wanted& each : wanted) readSummaries(each, span, from, until);
    }
    until = std::min(until, enough);
    std::vector<Time> chunks;
    for (const Time longer : kSpans) {
        if (longer <= span) continue;
        sqlite::Rows rows =
            file_.query("SELECT last, first FROM chunks WHERE span = ? AND last >= ? ORDER BY last", longer, from);
        while (rows.next() && rows.integer(1) < until) chunks.push_back(rows.integer(0));
    }
    std::ranges::sort(chunks);
    for (const Time last : chunks) readChunk(wanted, last, from, until);
    readRecent(wanted, from, until);
    return enough;
}

void ArchiveReader::readSummaries(const Wanted& wanted, Time span, Time from, Time until) {
    wanted.series->scalar = static_cast<bytecode::Scalar>(
        file_.integer("SELECT scalar FROM variables WHERE id = ?", wanted.variable).value_or(0));
    const std::size_t at = static_cast<std::size_t>(wanted.variable) % kTeamSize * sizeof(Summary);
    for (sqlite::Rows rows =
             file_.query("SELECT start, cells FROM summaries WHERE team = ? AND span = ? AND start >= ? AND start < ? "
                         "ORDER BY start",
                         wanted.variable / kTeamSize, span, from, until);
         rows.next();) {
        const sqlite::Blob cells = rows.blob(1);
        if (at + sizeof(Summary) > cells.size()) continue;
        const auto summary = bytecode::load<Summary>(&cells[at]);
        if (summary.lastTime != 0) wanted.series->add(rows.integer(0), summary);
    }
}

bool ArchiveReader::locate(Wanted& wanted, std::int64_t layout) {
    if (wanted.layout == layout) return wanted.present;
    sqlite::Rows column = file_.query(
        "SELECT position, byte, scalar, period FROM columns JOIN layouts ON layouts.id = layout "
        "WHERE layout = ? AND variable = ?",
        layout, wanted.variable);
    wanted.layout = layout;
    wanted.present = column.next();
    if (!wanted.present) return false;
    wanted.position = column.integer(0);
    wanted.offset = column.integer(1);
    wanted.scalar = static_cast<bytecode::Scalar>(column.integer(2));
    if (wanted.scalar > bytecode::Scalar::F64) throwDamaged(file_);
    wanted.series->period = std::max(wanted.series->period, column.integer(3));
    return true;
}

void ArchiveReader::readChunk(std::span<Wanted> wanted, Time last, Time from, Time until) {
    sqlite::Rows chunk = file_.query("SELECT layout, count, block, times FROM chunks WHERE last = ?", last);
    if (!chunk.next() || chunk.integer(1) < 1 || chunk.integer(1) > kMostRecordsInChunk) throwDamaged(file_);
    times_.resize(chunk.integer(1));
    values_.resize(times_.size());
    if (!codec_.decode(chunk.blob(3), sizeof(Time), times_)) throwDamaged(file_);
    for (Wanted& each : wanted) {
        if (!locate(each, chunk.integer(0))) continue;
        sqlite::Rows block = file_.query("SELECT data FROM blocks WHERE id = ?", chunk.integer(2) + each.position);
        if (!block.next() || !codec_.decode(block.blob(0), bytecode::sizeOf(each.scalar), values_)) throwDamaged(file_);
        for (std::size_t i = 0; i < times_.size(); ++i) {
            const auto time = static_cast<Time>(times_[i]);
            if (time >= from && time < until) each.series->add({time, values_[i], each.scalar});
        }
    }
}

void ArchiveReader::readRecent(std::span<Wanted> wanted, Time from, Time until) {
    for (sqlite::Rows rows = file_.query(
             "SELECT layout, times, records FROM recent WHERE last >= ? AND first < ? ORDER BY last", from, until);
         rows.next();) {
        const sqlite::Blob times = rows.blob(1), records = rows.blob(2);
        const std::size_t count = times.size() / sizeof(Time);
        if (count == 0) throwDamaged(file_);
        const std::size_t recordSize = records.size() / count;
        for (Wanted& each : wanted) {
            if (!locate(each, rows.integer(0))) continue;
            const std::size_t size = bytecode::sizeOf(each.scalar);
            if (each.offset > recordSize || size > recordSize - each.offset) throwDamaged(file_);
            for (std::size_t i = 0; i < count; ++i) {
                Sample sample{bytecode::load<Time>(&times[i * sizeof(Time)]), 0, each.scalar};
                std::memcpy(&sample.bits, &records[i * recordSize + each.offset], size);
                if (sample.time >= from && sample.time < until) each.series->add(sample);
            }
        }
    }
}

}  // namespace bumpless::trends
