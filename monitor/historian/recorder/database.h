#pragma once

#include <optional>
#include <stop_token>

#include "monitor/historian/archive/archive_reader.h"
#include "monitor/historian/archive/archive_writer.h"
#include "monitor/historian/recorder/live_buffer.h"
#include "monitor/historian/recorder/request_server.h"
#include "monitor/historian/recorder/source.h"
#include "runtime/core/message.h"

namespace bumpless::trends {

struct Query {
    /// What a read does that reaches the write position. Without an end, it waits only for its first record.
    enum class AtEnd { Return, Wait };

    std::vector<std::string> names;
    Time from = 0, until = kEndOfTime;  ///< `until` is not included.
    Time interval = 0;  ///< 0 for samples. Intervals start at its multiples, and the range grows to whole ones.
    Priority priority = Priority::History;
    AtEnd atEnd = AtEnd::Return;
    Time patience = kDay;       ///< The longest wait.
    std::stop_token stop = {};  ///< Ends the read early, with what it has.
};

struct Health {
    Message sourceProblem, archiveProblem;  ///< Empty while all is well.
    std::vector<ThreadLoad> threads;
    RequestServer::State requests;
};

/// One archive and, while recording, the last minutes in memory. Any thread may ask; failures throw.
class Database {
public:
    struct Recording {
        std::shared_ptr<Source> source;
        Retention retention = {};
        bool needsArchive = true;      ///< If not, an archive that cannot be opened is only a problem in health().
        std::size_t ringCapacity = 0;  ///< See LiveBuffer.
    };

    /// Only reads, and follows a recorder that is writing the archive.
    explicit Database(std::string archive);
    /// Throws ArchiveBusy if another recorder has the archive.
    Database(std::string archive, Recording recording);
    ~Database();

    /// Stops recording, and throws if the last records could not be stored. No other call may be under way.
    void finish();

    const std::string& archive() const { return archive_; }
    bool isRecording() const { return recording_.source != nullptr; }
    /// The time of the last record; 0 if there is none.
    Time latest() const { return latest_; }
    /// The same at the moment when the database was opened.
    Time resumedAt() const { return resumedAt_; }
    Health health() const;

    /// One series for each name; an empty one for a name that was not recorded.
    std::vector<Series> read(const Query& query);
    /// The same in pages that follow each other in time, for answers too long to hold.
    void read(const Query& query, const std::function<void(std::vector<Series>&)>& takePage);

    /// What the archive holds. See ArchiveReader.
    Time first();
    std::vector<std::string> names();
    std::vector<Mark> marks(Time from, Time until, Priority priority = Priority::History);
    void mark(Mark mark);

private:
    void write();
    void store();
    void follow();
    ArchiveReader* disk();
    void join(std::span<const std::string> names, Time from, Time until, std::span<Series> series);

    const std::string archive_;
    const Recording recording_;
    std::string recordingName_;
    Time resumedAt_ = 0;
    std::atomic<Time> latest_ = 0;
    LiveBuffer live_;

    std::vector<Mark> unsentMarks_;       // the writer's
    std::optional<ArchiveWriter> store_;  // the archiver's
    Time stored_ = 0;
    std::atomic<bool> opened_ = false;
    std::optional<ArchiveReader> disk_;  // the reader's

    mutable std::mutex mutex_;  // the writer only tries it
    std::vector<Mark> newMarks_;
    Message sourceProblem_, archiveProblem_;

    RequestServer requests_;
    std::optional<PeriodicThread> archiver_, writer_, follower_;
};

}  // namespace bumpless::trends
