#include "monitor/historian/recorder/database.h"

#include <algorithm>
#include <random>
#include <utility>

#include "runtime/core/message_error.h"

namespace bumpless::trends {
namespace {

constexpr Time kFollowPeriod = 200;
constexpr std::size_t kNamesAtOnce = 128, kMostMarks = 2000;

}  // namespace

Database::Database(std::string archive) : archive_(std::move(archive)), opened_(true), disk_(archive_) {
    latest_ = resumedAt_ = disk_->last();
    follower_.emplace("follower", kFollowPeriod, Urgency::Ordinary, [this] { follow(); });
}

Database::Database(std::string archive, Recording recording)
    : archive_(std::move(archive)), recording_(std::move(recording)), live_(recording_.ringCapacity) {
    try {
        recordingName_ = store_.emplace(archive_, recording_.retention).identity();
        latest_ = resumedAt_ = stored_ = store_->last();
        opened_ = true;
    } catch (const ArchiveBusy&) {
        throw;
    } catch (const std::runtime_error& error) {
        if (recording_.needsArchive) throw;
        archiveProblem_ = messageOf(error);
        recordingName_ = std::to_string(std::random_device()());
    }
    archiver_.emplace("archiver", kSecond, Urgency::Archiver, [this] { store(); });
    writer_.emplace("writer", recording_.source->pollPeriod(), Urgency::Writer, [this] { write(); });
}

Database::~Database() {
    try {
        finish();
    } catch (const std::runtime_error&) {  // whoever cares has called it before
    }
}

void Database::finish() {
    if (!writer_) return;
    writer_.reset();
    for (Mark& each : unsentMarks_) mark(std::move(each));
    archiver_.reset();
    if (!archiveProblem_.empty()) throw MessageError(archiveProblem_);
    try {
        store_->compact();
    } catch (const sqlite::Error&) {  // every record is stored, and the next recorder compacts them
    }
    store_.reset();
}

void Database::write() {
    Source::Delivery delivery = recording_.source->poll(recordingName_, latest_);
    for (const Batch& batch : delivery.batches) {
        for (std::size_t i = 0; i < batch.times.size(); ++i) {
            if (batch.times[i] <= latest_) continue;
            live_.add(batch.layout, batch.times[i], &batch.records[i * batch.layout->recordSize]);
            latest_ = batch.times[i];
        }
    }
    if (!delivery.batches.empty()) requests_.recheck();

    std::ranges::move(delivery.marks, std::back_inserter(unsentMarks_));
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
        std::ranges::move(unsentMarks_, std::back_inserter(newMarks_));
        unsentMarks_.clear();
        sourceProblem_ = std::move(delivery.problem);
    }
}

void Database::store() {
    std::unique_lock lock(mutex_);
    const std::vector<Mark> marks = newMarks_;
    lock.unlock();
    Message problem;
    try {
        if (!store_) store_.emplace(archive_, recording_.retention);
        opened_ = true;
        const std::vector<Batch> batches = live_.after(stored_);
        store_->append(batches, marks);
        if (!batches.empty()) stored_ = batches.back().times.back();
    } catch (const std::runtime_error& error) {
        problem = messageOf(error);  // the ring keeps the records for the next try
    }
    live_.release(std::max(stored_, latest_ - 10 * kMinute));
    lock.lock();
    if (problem.empty()) newMarks_.erase(newMarks_.begin(), newMarks_.begin() + std::ssize(marks));
    archiveProblem_ = problem;
}

void Database::follow() {
    Message problem;
    try {
        requests_.serve(Priority::Live, [this] { latest_ = disk_->last(); });
        requests_.recheck();
    } catch (const std::runtime_error& error) {
        problem = messageOf(error);
    }
    const std::lock_guard lock(mutex_);
    archiveProblem_ = problem;
}

void Database::mark(Mark mark) {
    const std::lock_guard lock(mutex_);
    newMarks_.push_back(std::move(mark));
}

Health Database::health() const {
    Health health;
    if (writer_) health.threads = {writer_->load(), archiver_->load()};
    health.requests = requests_.state();
    const std::lock_guard lock(mutex_);
    health.sourceProblem = sourceProblem_;
    health.archiveProblem = archiveProblem_;
    return health;
}

ArchiveReader* Database::disk() {
    if (!disk_ && opened_) disk_.emplace(archive_);
    return disk_ ? &*disk_ : nullptr;
}

Time Database::first() {
    Time time = 0;
    requests_.serve(Priority::History, [&] { time = disk() ? disk()->first() : 0; });
    return time;
}

std::vector<std::string> Database::names() {
    std::vector<std::string> all;
    requests_.serve(Priority::History, [&] {
        if (disk()) all = disk()->names();
    });
    return all;
}

std::vector<Mark> Database::marks(Time from, Time until, Priority priority) {
    std::unique_lock lock(mutex_);
    std::vector<Mark> unstored = newMarks_;
    lock.unlock();
    std::vector<Mark> found;
    requests_.serve(priority, [&] {
        if (disk()) found = disk()->marks(from, until, kMostMarks);
    });
    for (Mark& each : unstored) {
        if (each.until >= from && each.time < until && std::ranges::count(found, each) == 0) {
            found.push_back(std::move(each));
        }
    }
    return found;
}

std::vector<Series> Database::read(const Query& query) {
    Series empty;
    empty.interval = query.interval;
    std::vector<Series> all(query.names.size(), empty);
    read(query, [&](const std::vector<Series>& page) {
        for (std::size_t i = 0; i < all.size(); ++i) all[i].append(page[i]);
    });
    return all;
}

void Database::read(const Query& query, const std::function<void(std::vector<Series>&)>& takePage) {
    const Time step = std::clamp<Time>(query.interval, 1, kEndOfTime);
    Time from = roundDown(std::clamp<Time>(query.from, 0, kEndOfTime), step);
    Time until = roundUp(std::clamp<Time>(query.until, 0, kEndOfTime), step);
    if (query.atEnd == Query::AtEnd::Wait) {
        const Time awaited = query.until >= kEndOfTime ? std::max<Time>(from, 1) : until - 1;
        const auto deadline = Clock::now() + std::chrono::milliseconds(query.patience);
        requests_.serve(
            query.priority, [] {},
            [&] { return latest_ >= awaited || Clock::now() >= deadline || query.stop.stop_requested(); });
    }
    // Each request is short, so that a more urgent one gets its turn in between.
    until = std::min(until, latest_ + 1);
    Series empty;
    empty.interval = query.interval;
    for (Time end = until; from < until && !query.stop.stop_requested(); from = std::exchange(end, until)) {
        std::vector<Series> page(query.names.size(), empty);
        for (std::size_t first = 0; first < page.size(); first += kNamesAtOnce) {
            const std::size_t count = std::min(kNamesAtOnce, page.size() - first);
            requests_.serve(query.priority, [&] {
                if (first == 0 && disk()) end = std::min(end, disk()->reach(count, from, query.interval));
                join(std::span(query.names).subspan(first, count), from, end, std::span(page).subspan(first, count));
            });
        }
        takePage(page);
    }
}

/// Takes from the ring what it holds, and the rest from the disk.
void Database::join(std::span<const std::string> names, Time from, Time until, std::span<Series> series) {
    Time seam = std::max(from, live_.oldest());
    std::optional<std::vector<Series>> recent;
    while (!(recent = live_.read(names, seam, until))) {
        seam = std::max({seam, live_.oldest(), disk() ? disk()->last() + 1 : 0});
    }
    if (from < seam && disk()) seam = disk()->read(names, from, until, seam, series);
    for (std::size_t i = 0; i < series.size(); ++i) {
        series[i].period = std::max(series[i].period, (*recent)[i].period);
        for (const Sample& sample : (*recent)[i].samples) {
            if (sample.time >= seam) series[i].add(sample);
        }
    }
}

}  // namespace bumpless::trends
