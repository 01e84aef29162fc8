#pragma once

#include <span>

#include "monitor/historian/archive/block_codec.h"
#include "monitor/historian/archive/records.h"
#include "monitor/historian/archive/sqlite.h"

namespace bumpless::trends {

/// Reads an archive, also while another process writes it. Times go from `from` up to, but not including, `until`.
class ArchiveReader {
public:
    explicit ArchiveReader(const std::string& path);

    /// The times of the first and the last record; 0 without records.
    Time first();
    Time last();

    /// In the order in which they were first recorded.
    std::vector<std::string> names();
    /// A name may be spelt with or without its resource.
    bool has(const std::string& name);
    /// At most `limit`, the latest.
    std::vector<Mark> marks(Time from, Time until, std::size_t limit);

    /// How far read() can go from `from` within some milliseconds.
    Time reach(std::size_t variables, Time from, Time interval);

    /// Adds to one series for each name, all with the same interval. Records from `enough` on are not needed, but
    /// come along where a summary holds them. Returns the time up to which records were added.
    Time read(std::span<const std::string> names, Time from, Time until, Time enough, std::span<Series> series);

private:
    struct Wanted;

    bool ready();
    std::optional<std::int64_t> find(const std::string& name);
    void readSummaries(const Wanted& wanted, Time span, Time from, Time until);
    void readChunk(std::span<Wanted> wanted, Time last, Time from, Time until);
    void readRecent(std::span<Wanted> wanted, Time from, Time until);
    bool locate(Wanted& wanted, std::int64_t layout);

    sqlite::Connection file_;
    bool ready_ = false;
    BlockCodec codec_;
    std::vector<std::uint64_t> times_, values_;
};

}  // namespace bumpless::trends
