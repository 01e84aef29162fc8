#pragma once

#include <span>

#include "monitor/historian/archive/archive_lock.h"
#include "monitor/historian/archive/block_codec.h"
#include "monitor/historian/archive/records.h"
#include "monitor/historian/archive/sqlite.h"

namespace bumpless::trends {

/// The oldest records go when either limit is passed. 0 is no limit.
struct Retention {
    Time age = 0;
    std::int64_t bytes = 0;

    bool operator==(const Retention&) const = default;
};

/// Creates or continues an archive. A call that throws has changed nothing, and can be tried again.
class ArchiveWriter {
public:
    explicit ArchiveWriter(const std::string& path, Retention retention = {});

    /// Tells this archive from every other.
    std::string identity();
    Time last();

    /// In one transaction. Records that are not later than the last one are left out.
    void append(std::span<const Batch> batches, std::span<const Mark> marks = {});

    /// Compresses the newest records too, and gives free room back.
    void compact();

private:
    void append(const Batch& batch);
    void store(const Mark& mark);
    std::int64_t layoutId(const std::shared_ptr<const Layout>& layout);
    std::int64_t variableId(const Column& column);
    void seal();
    void summarise(std::int64_t team, std::span<const Summary> cells, Time chunkSpan, Time time);
    void trim();
    std::int64_t usedBytes();

    ArchiveLock lock_;
    sqlite::Connection file_;
    Retention retention_;
    BlockCodec codec_;
    std::shared_ptr<const Layout> knownLayout_;
    std::int64_t knownLayoutId_ = 0;
    std::vector<std::uint8_t> sealing_;
};

}  // namespace bumpless::trends
