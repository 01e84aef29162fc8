#include "monitor/historian/alarms/monitor.h"

#include <algorithm>
#include <utility>

#include "monitor/historian/recorder/database.h"

namespace bumpless::alarms {
namespace {

using trends::now;

constexpr std::chrono::milliseconds kLogPeriod(300);

}  // namespace

Monitor::Monitor(trends::Database& database, std::vector<Definition> definitions)
    : database_(database),
      log_(database.archive()),
      newDefinitions_(std::move(definitions)),
      checked_(database.resumedAt()),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Monitor::setDefinitions(std::vector<Definition> definitions) {
    const std::lock_guard lock(mutex_);
    newDefinitions_ = std::move(definitions);
}

void Monitor::run(const std::stop_token& stop) {
    log_.synchronize();
    for (auto due = trends::Clock::now(); !stop.stop_requested();) {
        std::unique_lock lock(mutex_);
        const auto definitions = std::exchange(newDefinitions_, std::nullopt);
        lock.unlock();
        if (definitions && database_.isRecording()) adopt(*definitions);

        bool changed = check(stop);
        changed |= database_.isRecording() && checkArchive();
        if (!changed && trends::Clock::now() < due) continue;
        log_.synchronize();
        due = trends::Clock::now() + kLogPeriod;
    }
    log_.synchronize();
}

void Monitor::adopt(const std::vector<Definition>& definitions) {
    const std::vector<Alarm> known = log_.alarms();
    std::vector<Watch> watches;
    for (const Definition& definition : definitions) {
        const auto old = std::ranges::find(watches_, definition, &Watch::definition);
        const auto last = std::ranges::find(known, definition.name, &Alarm::name);
        if (old != watches_.end()) {
            watches.push_back(*old);
        } else if (last != known.end()) {
            watches.push_back({definition, Condition(!last->cleared), last->cleared.value_or(last->raised)});
        } else {
            watches.push_back({definition, Condition()});
        }
    }
    watches_ = std::move(watches);
    for (const Alarm& alarm : known) {
        if (alarm.cleared) continue;
        if (alarm.name == kArchiveAlarm) {
            archiveFails_ = true;
        } else if (std::ranges::count(definitions, alarm.name, &Definition::name) == 0) {
            log_.clear(alarm.name, now());
        }
    }
}

bool Monitor::check(const std::stop_token& stop) {
    trends::Query query{.names = {},
                        .from = checked_ + 1,
                        .priority = trends::Priority::Live,
                        .atEnd = trends::Query::AtEnd::Wait,
                        .patience = kLogPeriod.count(),
                        .stop = stop};
    database_.read(query, [](auto&) {});
    query.until = database_.latest() + 1;
    query.atEnd = trends::Query::AtEnd::Return;
    query.stop = {};
    for (const Watch& watch : watches_) query.names.push_back(watch.definition.variable);
    checked_ = query.until - 1;

    std::vector<trends::Series> series;
    try {
        series = database_.read(query);
    } catch (const sqlite::Error&) {
        return false;  // only a backlog comes from the disk, and the next records are in memory
    }
    bool changed = false;
    for (std::size_t i = 0; i < watches_.size(); ++i) {
        auto& [definition, condition, decidedUntil] = watches_[i];
        for (const trends::Sample& sample : series[i].samples) {
            if (sample.time <= decidedUntil || !condition.step(definition, sample.time, sample.value())) continue;
            changed = true;
            if (condition.active()) {
                raise({sample.time, definition.name, definition.variable, definition.priority,
                       describe(definition, sample.value()), definition.guidance});
            } else {
                log_.clear(definition.name, sample.time);
            }
        }
    }
    return changed;
}

bool Monitor::checkArchive() {
    const Message problem = database_.health().archiveProblem;
    if (std::exchange(archiveFails_, !problem.empty()) == !problem.empty()) return false;
    if (archiveFails_) {
        raise({now(), kArchiveAlarm, {}, Priority::High, problem, kArchiveGuidance.text});
    } else {
        log_.clear(kArchiveAlarm, now());
    }
    return true;
}

void Monitor::raise(Alarm alarm) {
    database_.mark({trends::Mark::Kind::Alarm, alarm.raised, alarm.raised, Message::verbatim(alarm.name)});
    log_.raise(std::move(alarm));
}

}  // namespace bumpless::alarms
