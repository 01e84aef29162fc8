#pragma once

#include <thread>

#include "monitor/historian/alarms/alarm_log.h"
#include "runtime/core/message.h"

namespace bumpless::trends {
class Database;
}

namespace bumpless::alarms {

/// Raised while records cannot be stored.
inline constexpr const char* kArchiveAlarm = "Trend archive";
inline constexpr Phrase kArchiveGuidance =
    phrase("Records are not being stored. Free room on the archive's disk. Live trends and alarms go on.");

/// Checks every record of a recording database against the definitions, and keeps the alarm log up to date.
/// With a database that only follows an archive, it only keeps the alarm log.
class Monitor {
public:
    Monitor(trends::Database& database, std::vector<Definition> definitions);

    void setDefinitions(std::vector<Definition> definitions);
    AlarmLog& log() { return log_; }

private:
    struct Watch {
        Definition definition;
        Condition condition;
        Time decidedUntil = 0;
    };

    void run(const std::stop_token& stop);
    void adopt(const std::vector<Definition>& definitions);
    bool check(const std::stop_token& stop);
    bool checkArchive();
    void raise(Alarm alarm);

    trends::Database& database_;
    AlarmLog log_;
    std::mutex mutex_;
    std::optional<std::vector<Definition>> newDefinitions_;
    std::vector<Watch> watches_;
    Time checked_;
    bool archiveFails_ = false;
    std::jthread thread_;
};

}  // namespace bumpless::alarms
