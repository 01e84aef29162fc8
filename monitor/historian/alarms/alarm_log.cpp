#include "monitor/historian/alarms/alarm_log.h"

#include <algorithm>
#include <tuple>

#include "monitor/historian/archive/archive_format.h"
#include "monitor/historian/archive/wordings.h"

namespace bumpless::alarms {
namespace {

constexpr int kHistoryLength = 1000;

void store(sqlite::Connection& file, const std::vector<Alarm>& alarms) {
    if (alarms.empty()) return;
    sqlite::Transaction transaction(file, sqlite::Transaction::Kind::Write);
    for (const Alarm& alarm : alarms) {
        file.run(
            "INSERT INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET "
            "cleared = coalesce(cleared, excluded.cleared), "
            "acknowledged = coalesce(acknowledged, excluded.acknowledged), "
            "user = iif(acknowledged IS NULL, excluded.user, user)",
            alarm.raised, alarm.name, alarm.variable, static_cast<int>(alarm.priority), alarm.detail.english(),
            alarm.guidance, alarm.cleared, alarm.acknowledged, alarm.user);
        trends::keepWording(file, alarm.detail);
    }
    transaction.commit();
}

std::vector<Alarm> load(sqlite::Connection& file) {
    std::vector<Alarm> alarms;
    for (sqlite::Rows rows = file.query("SELECT * FROM (SELECT * FROM alarms ORDER BY raised DESC LIMIT ?) UNION ALL "
                                        "SELECT * FROM alarms WHERE cleared IS NULL OR acknowledged IS NULL",
                                        kHistoryLength);
         rows.next();) {
        const auto priority = std::min(static_cast<Priority>(rows.integer(3)), Priority::Low);
        alarms.push_back({rows.integer(0), rows.text(1), rows.text(2), priority,
                          trends::recallWording(file, rows.text(4)), rows.text(5), rows.optionalInteger(6),
                          rows.optionalInteger(7), rows.text(8)});
    }
    return alarms;
}

}  // namespace

void AlarmLog::raise(Alarm alarm) {
    const std::lock_guard lock(mutex_);
    const Key key{alarm.raised, alarm.name};
    unstored_.insert(key);
    alarms_.emplace(key, std::move(alarm));
}

void AlarmLog::clear(const std::string& name, Time time) {
    const std::lock_guard lock(mutex_);
    for (auto& [key, alarm] : alarms_) {
        if (alarm.name != name || alarm.cleared) continue;
        alarm.cleared = std::max(time, alarm.raised);
        unstored_.insert(key);
    }
}

void AlarmLog::acknowledge(const std::string& name, Time seen, const std::string& user, Time time) {
    const std::lock_guard lock(mutex_);
    for (auto& [key, alarm] : alarms_) {
        if (alarm.name != name || alarm.raised > seen || alarm.acknowledged) continue;
        alarm.acknowledged = time;
        alarm.user = user;
        unstored_.insert(key);
    }
}

std::vector<Alarm> AlarmLog::alarms() const {
    const std::lock_guard lock(mutex_);
    std::vector<Alarm> all;
    for (auto each = alarms_.rbegin(); each != alarms_.rend(); ++each) all.push_back(each->second);
    return all;
}

bool AlarmLog::synchronize() {
    std::unique_lock lock(mutex_);
    std::vector<Alarm> changed, stored;
    for (const Key& key : unstored_) changed.push_back(alarms_.at(key));
    lock.unlock();
    try {
        if (!file_) file_.emplace(archive_, sqlite::Connection::Mode::Existing);
        if (!trends::isArchive(*file_)) return false;
        store(*file_, changed);
        stored = load(*file_);
    } catch (const sqlite::Error&) {
        return false;
    }

    lock.lock();
    for (const Alarm& alarm : changed) {
        const Key key{alarm.raised, alarm.name};
        if (alarms_.at(key) == alarm) unstored_.erase(key);
    }
    std::erase_if(alarms_, [&](const auto& each) { return !unstored_.contains(each.first); });
    for (const Alarm& alarm : stored) alarms_.emplace(Key{alarm.raised, alarm.name}, alarm);
    return true;
}

std::vector<Alarm> current(const std::vector<Alarm>& newestFirst) {
    std::vector<Alarm> found;
    std::set<std::string> seen;
    for (const Alarm& alarm : newestFirst) {
        if (seen.insert(alarm.name).second && alarm.state() != Alarm::State::Normal) found.push_back(alarm);
    }
    std::ranges::stable_sort(found, {}, [](const Alarm& alarm) {
        return std::tuple(alarm.acknowledged.has_value(), alarm.cleared.has_value(), alarm.priority);
    });
    return found;
}

}  // namespace bumpless::alarms
