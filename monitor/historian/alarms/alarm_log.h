#pragma once

#include <map>
#include <mutex>
#include <set>

#include "monitor/historian/alarms/alarm.h"
#include "monitor/historian/archive/sqlite.h"

namespace bumpless::alarms {

/// The alarms of an archive. Changes take effect in memory at once, so that alarms work while the disk is full.
/// Any thread may call, but only one may call synchronize().
class AlarmLog {
public:
    explicit AlarmLog(std::string archive) : archive_(std::move(archive)) {}

    void raise(Alarm alarm);
    void clear(const std::string& name, Time time);
    /// Acknowledges the alarm of that name as far as the operator has seen it: what was raised up to `seen`.
    void acknowledge(const std::string& name, Time seen, const std::string& user, Time time);

    /// Newest first: all that are not Normal, and the latest others.
    std::vector<Alarm> alarms() const;

    /// Stores the changes, and takes in those of other processes. Returns false, and keeps them, if it cannot.
    bool synchronize();

private:
    using Key = std::pair<Time, std::string>;

    const std::string archive_;
    std::optional<sqlite::Connection> file_;
    mutable std::mutex mutex_;
    std::map<Key, Alarm> alarms_;
    std::set<Key> unstored_;
};

/// What needs the operator: the latest of each alarm unless it is Normal, the most pressing first.
std::vector<Alarm> current(const std::vector<Alarm>& newestFirst);

}  // namespace bumpless::alarms
