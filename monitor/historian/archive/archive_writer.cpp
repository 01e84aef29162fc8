#include "monitor/historian/archive/archive_writer.h"

#include <algorithm>
#include <cstring>
#include <map>

#include "monitor/historian/archive/archive_format.h"
#include "monitor/historian/archive/wordings.h"
#include "runtime/core/bytecode/scalars.h"

namespace bumpless::trends {
namespace {

using sqlite::Transaction;

constexpr Time kRecordsPerChunk = 1000;
/// So that a lowered limit does not keep the archiver from the new records.
constexpr int kChunksDroppedAtOnce = 16;

Time chunkSpanFor(Time period) {
    return *std::prev(std::upper_bound(kSpans.begin() + 1, kSpans.end(), period * kRecordsPerChunk));
}

template <class T>
sqlite::Blob bytesOf(std::span<T> items) {
    return {reinterpret_cast<const std::uint8_t*>(items.data()), items.size_bytes()};
}

/// Copies one column out of the records, and sums it up.
Summary gather(bytecode::Scalar scalar, const std::uint8_t* at, std::size_t stride, std::span<std::uint64_t> values) {
    Summary summary;
    bytecode::withType(scalar, [&]<class T>(T) {
        Summary own;  // stays in registers
        for (std::uint64_t& value : values) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, at, sizeof(T));
            value = bits;
            own.add(0, static_cast<double>(bytecode::load<T>(at)));
            at += stride;
        }
        summary = own;
    });
    return summary;
}

}  // namespace

ArchiveWriter::ArchiveWriter(const std::string& path, Retention retention)
    : lock_(path), file_(path, sqlite::Connection::Mode::Create), retention_(retention) {
    if (!isArchive(file_)) createArchive(file_);
    // With a write-ahead log, NORMAL survives any crash of the process. A power cut costs the last transactions.
    file_.script("PRAGMA synchronous = NORMAL; PRAGMA secure_delete = OFF; PRAGMA journal_size_limit = 33554432");
}

std::string ArchiveWriter::identity() {
    sqlite::Rows rows = file_.query("SELECT identity FROM archive");
    if (!rows.next()) throwDamaged(file_);
    return rows.text(0);
}

Time ArchiveWriter::last() { return lastTime(file_); }

void ArchiveWriter::append(std::span<const Batch> batches, std::span<const Mark> marks) try {
    Transaction transaction(file_, Transaction::Kind::Write);
    for (const Batch& batch : batches) append(batch);
    for (const Mark& mark : marks) store(mark);
    trim();
    transaction.commit();
    // Pages that are written are seldom read again, and the cache would grow with them for the first hour.
    file_.script("PRAGMA shrink_memory");
} catch (...) {
    knownLayout_.reset();  // its row may have been rolled back
    throw;
}

void ArchiveWriter::compact() {
    Transaction transaction(file_, Transaction::Kind::Write);
    seal();
    file_.script("PRAGMA incremental_vacuum");
    transaction.commit();
}

void ArchiveWriter::store(const Mark& mark) {
    file_.run("INSERT INTO marks VALUES (?, ?, ?, ?)", mark.time, mark.until, static_cast<int>(mark.kind),
              mark.text.english());
    keepWording(file_, mark.text);
}

void ArchiveWriter::append(const Batch& batch) {
    const Layout& layout = *batch.layout;
    const Time span = chunkSpanFor(layout.period);
    Time previous = last();
    auto begin = std::ranges::upper_bound(batch.times, previous);
    while (begin != batch.times.end()) {
        const Time start = roundDown(*begin, span);
        const auto end = std::lower_bound(begin, batch.times.end(), start + span);
        const std::int64_t id = layoutId(batch.layout);
        const Time earlierPeriod =
            file_
                .integer(
                    "SELECT period FROM layouts WHERE id = coalesce((SELECT layout FROM recent LIMIT 1), "
                    "(SELECT layout FROM chunks ORDER BY last DESC LIMIT 1))")
                .value_or(0);
        if (previous < start || file_.integer("SELECT layout FROM recent LIMIT 1") != id) seal();

        for (auto time = begin; time != end; previous = *time++) {
            const Time period = time == begin ? std::max(earlierPeriod, layout.period) : layout.period;
            if (previous != 0 && *time - previous > longestStep(period)) store({Mark::Kind::Gap, previous, *time, {}});
        }
        const auto records =
            std::span(batch.records)
                .subspan((begin - batch.times.begin()) * layout.recordSize, (end - begin) * layout.recordSize);
        file_.run("INSERT INTO recent VALUES (?, ?, ?, ?, ?)", previous, *begin, id, bytesOf(std::span(begin, end)),
                  records);
        begin = end;
    }
}

std::int64_t ArchiveWriter::variableId(const Column& column) {
    const std::string key = keyOf(column.name), prefix = keyOf(column.resource) + ".";
    const int scalar = static_cast<int>(column.scalar);
    return *file_.integer(
        "INSERT INTO variables VALUES ((SELECT coalesce(max(id) + 1, 0) FROM variables), ?, ?, ?, ?) "
        "ON CONFLICT(key) DO UPDATE SET scalar = excluded.scalar RETURNING id",
        column.name, key, key.starts_with(prefix) ? key.substr(prefix.size()) : prefix + key, scalar);
}

std::int64_t ArchiveWriter::layoutId(const std::shared_ptr<const Layout>& layout) {
    if (layout == knownLayout_) return knownLayoutId_;
    std::vector<std::int64_t> variables;
    for (const Column& column : layout->columns) variables.push_back(variableId(column));

    // A recorder that is started again usually goes on with the newest layout.
    auto id = file_.integer(
        "SELECT id FROM layouts WHERE id = (SELECT max(id) FROM layouts) AND period = ? AND record_size = ? "
        "AND width = ?",
        layout->period, layout->recordSize, variables.size());
    const auto forEachColumn = [&](const char* sql) {
        std::size_t rows = 0;
        for (std::size_t i = 0; i < variables.size(); ++i) {
            const Column& column = layout->columns[i];
            rows += file_.query(sql, id, variables[i], i, static_cast<int>(column.scalar), column.offset).next();
        }
        return rows;
    };
    if (!id || forEachColumn("SELECT 1 FROM columns WHERE (layout, variable, position, scalar, byte) = "
                             "(?, ?, ?, ?, ?)") != variables.size()) {
        file_.run("INSERT INTO layouts VALUES (NULL, ?, ?, ?)", layout->period, layout->recordSize, variables.size());
        id = file_.lastInsertedId();
        forEachColumn("INSERT INTO columns VALUES (?, ?, ?, ?, ?)");
    }
    knownLayout_ = layout;
    return knownLayoutId_ = *id;
}

/// Turns the recent records into a chunk.
void ArchiveWriter::seal() {
    const auto layout = file_.integer("SELECT layout FROM recent LIMIT 1");
    if (!layout) return;
    const Time span = chunkSpanFor(file_.integer("SELECT period FROM layouts WHERE id = ?", layout).value_or(0));
    const std::size_t recordSize = file_.integer("SELECT record_size FROM layouts WHERE id = ?", layout).value_or(0);
    std::vector<std::uint64_t> times;
    sealing_.clear();
    sealing_.reserve(*file_.integer("SELECT sum(length(records)) FROM recent"));
    for (sqlite::Rows rows = file_.query("SELECT times, records FROM recent ORDER BY last"); rows.next();) {
        const sqlite::Blob own = rows.blob(0), records = rows.blob(1);
        for (std::size_t at = 0; at + sizeof(Time) <= own.size(); at += sizeof(Time)) {
            times.push_back(bytecode::load<Time>(&own[at]));
        }
        sealing_.insert(sealing_.end(), records.begin(), records.end());
    }
    if (times.empty() || sealing_.size() != times.size() * recordSize) throwDamaged(file_);
    file_.run("DELETE FROM recent");

    const std::int64_t block = *file_.integer("SELECT coalesce(max(id) + 1, 0) FROM blocks");
    file_.run("INSERT INTO chunks VALUES (?, ?, ?, ?, ?, ?, ?)", times.back(), times.front(), layout, span,
              times.size(), block, codec_.encode(times, sizeof(Time)));
    std::vector<std::uint64_t> values(times.size());
    std::map<std::int64_t, std::vector<Summary>> teams;
    for (sqlite::Rows rows = file_.query(
             "SELECT variable, position, scalar, byte FROM columns WHERE layout = ? ORDER BY position", layout);
         rows.next();) {
        const std::size_t variable = rows.integer(0), offset = rows.integer(3);
        const auto scalar = static_cast<bytecode::Scalar>(rows.integer(2));
        if (scalar > bytecode::Scalar::F64 || offset > recordSize || bytecode::sizeOf(scalar) > recordSize - offset) {
            throwDamaged(file_);
        }
        std::vector<Summary>& cells = teams[variable / kTeamSize];
        cells.resize(std::max(cells.size(), variable % kTeamSize + 1));
        Summary& cell = cells[variable % kTeamSize];
        cell = gather(scalar, &sealing_[offset], recordSize, values);
        cell.lastTime = times.back();
        file_.run("INSERT INTO blocks VALUES (?, ?)", block + rows.integer(1),
                  codec_.encode(values, bytecode::sizeOf(scalar)));
    }
    for (const auto& [team, cells] : teams) summarise(team, cells, span, times.front());
}

void ArchiveWriter::summarise(std::int64_t team, std::span<const Summary> cells, Time chunkSpan, Time time) {
    std::vector<Summary> merged;
    for (const Time span : kSpans) {
        if (span < chunkSpan) continue;
        const Time start = roundDown(time, span);
        merged.assign(cells.begin(), cells.end());
        if (sqlite::Rows old =
                file_.query("SELECT cells FROM summaries WHERE (team, span, start) = (?, ?, ?)", team, span, start);
            old.next()) {
            const sqlite::Blob stored = old.blob(0);
            merged.resize(std::max(merged.size(), stored.size() / sizeof(Summary)));
            for (std::size_t i = 0; i < stored.size() / sizeof(Summary); ++i) {
                merged[i].merge(bytecode::load<Summary>(&stored[i * sizeof(Summary)]));
            }
        }
        file_.run("INSERT INTO summaries VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET cells = excluded.cells", team,
                  span, start, bytesOf(std::span(merged)));
    }
}

std::int64_t ArchiveWriter::usedBytes() {
    return *file_.integer(
        "SELECT (page_count - freelist_count) * page_size "
        "FROM pragma_page_count, pragma_freelist_count, pragma_page_size");
}

void ArchiveWriter::trim() {
    // A controller whose clock runs far ahead must not age the whole archive.
    const Time expired = retention_.age > 0 ? std::min(last(), now()) - retention_.age : 0;
    const auto tooLarge = [&] { return retention_.bytes > 0 && usedBytes() > retention_.bytes; };
    int dropped = 0;
    for (; dropped < kChunksDroppedAtOnce; ++dropped) {
        const auto oldest = file_.integer("SELECT min(last) FROM chunks");
        if (!oldest || *oldest == last() || (*oldest >= expired && !tooLarge())) break;
        file_.run(
            "DELETE FROM blocks WHERE id < (SELECT block + width FROM chunks JOIN layouts ON layout = layouts.id "
            "WHERE last = ?)",
            oldest);
        file_.run("DELETE FROM chunks WHERE last = ?", oldest);
    }
    if (dropped == 0) return;

    const Time first = firstTime(file_);
    const std::int64_t lastTeam = file_.integer("SELECT max(team) FROM summaries").value_or(-1);
    for (std::int64_t team = 0; team <= lastTeam; ++team) {
        for (const Time span : kSpans) {
            file_.run("DELETE FROM summaries WHERE team = ? AND span = ? AND start <= ?", team, span, first - span);
        }
    }
    file_.run("DELETE FROM marks WHERE until < ?", first);
    file_.run("DELETE FROM alarms WHERE raised < ?1 AND cleared < ?1 AND acknowledged IS NOT NULL", first);
    trimWordings(file_);
    file_.run("DELETE FROM columns WHERE layout < (SELECT layout FROM chunks ORDER BY last LIMIT 1)");
    // Free pages are used again, so the file has to shrink only after the limit was lowered.
    const std::int64_t fileBytes =
        *file_.integer("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
    if (retention_.bytes > 0 && fileBytes > retention_.bytes) file_.script("PRAGMA incremental_vacuum");
}

}  // namespace bumpless::trends
