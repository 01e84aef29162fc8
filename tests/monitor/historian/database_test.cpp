#include "monitor/historian/recorder/database.h"

#include <sched.h>

#include <QTemporaryDir>
#include <QTest>
#include <future>
#include <list>

#include "runtime/core/scan/record_ring.h"
#include "tests/support/checks.h"
#include "tests/support/samples/scripted_source.h"

using namespace bumpless;
using namespace bumpless::trends;
using namespace bumpless::test;

namespace {

double elapsed(Time time, std::size_t column) { return static_cast<double>(time - kStart + column); }

/// Whether it has exactly the records from `from` up to `until`.
bool isUnbroken(const Series& series, Time from, Time until, Time period, std::size_t column = 0) {
    for (const Sample& sample : series.samples) {
        if (sample.time != from || sample.value() != elapsed(from, column)) return false;
        from += period;
    }
    return from == until;
}

}  // namespace

/// The threads round the ring. Run it in the tsan preset too.
class DatabaseTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    std::string path_;
    std::shared_ptr<ScriptedSource> source_;
    const std::shared_ptr<const Layout> layout_ = layoutOf({"a", "b"}, 100);

    void give(Time from, Time until) { source_->give(batchOf(layout_, kStart + from, kStart + until, elapsed)); }

private Q_SLOTS:
    void init() {
        path_ = folder_.filePath(QTest::currentTestFunction()).toStdString();
        source_ = std::make_shared<ScriptedSource>();
    }

    void aRingNeverGivesMixedData() {
        constexpr std::size_t kSize = 4001;
        std::vector<scan::RecordRing::Word> storage(scan::RecordRing::wordsFor(kSize, 3));
        scan::RecordRing ring(storage, kSize);
        const std::jthread writer([&](const std::stop_token& stop) {
            for (Time time = 0; !stop.stop_requested(); ++time) {
                ring.write(time, std::vector<std::uint8_t>(kSize, time % 251).data());
            }
        });
        std::vector<std::uint8_t> part(kSize - 3);
        for (int whole = 0, overtaken = 0; whole < 2000 || overtaken < 20;) {
            if (ring.end() == 0) continue;
            const auto number = ring.begin() + (whole + overtaken) % 3;
            if (whole % 100 == 99) std::this_thread::yield();  // so that it is overtaken on one processor too
            const auto time = ring.read(number, 3, part);
            ++(time ? whole : overtaken);
            if (time) QVERIFY(*time == Time(number) && std::ranges::count(part, number % 251) == std::ssize(part));
        }
    }

    void anOvertakenReadIsInvalid() {
        LiveBuffer buffer(10);
        const std::string name = "a";
        const Batch batch = batchOf(layout_, kStart, kStart + 1100, elapsed);
        for (std::size_t i = 0; i < 10; ++i) buffer.add(layout_, batch.times[i], &batch.records[16 * i]);
        const Time oldest = buffer.oldest();
        QVERIFY(isUnbroken(buffer.read({&name, 1}, oldest, kEndOfTime).value()[0], kStart, kStart + 1000, 100));
        buffer.add(layout_, batch.times[10], &batch.records[160]);
        QVERIFY(!buffer.read({&name, 1}, oldest, kEndOfTime));
        QCOMPARE(buffer.oldest(), kStart + 100);
    }

    void aReadAtTheWritePositionReturnsOrWaits() {
        Database database(path_, {source_});
        give(0, 500);
        EVENTUALLY(database.latest() == kStart + 400);
        Query query{{"a"}, kStart, kStart + 901};
        QVERIFY(isUnbroken(database.read(query)[0], kStart, kStart + 500, 100));

        query.atEnd = Query::AtEnd::Wait;
        auto waiting = std::async(std::launch::async, [&] { return database.read(query); });
        EVENTUALLY(database.health().requests.held == 1);
        give(500, 900);
        EVENTUALLY(database.latest() == kStart + 800);
        QCOMPARE(database.read({{"b"}})[0].samples.size(), 9U);  // the one that waits holds nobody up
        QCOMPARE(database.health().requests.held, 1U);
        give(900, 1200);
        QVERIFY(isUnbroken(waiting.get()[0], kStart, kStart + 1000, 100));

        query.until = kStart + kHour;
        query.patience = 1;
        QVERIFY(!database.read(query)[0].samples.empty());
    }

    void theReaderServesByPriorityAndInheritsIt() {
        RequestServer server;
        std::promise<void> release;
        std::atomic<int> policyBefore = -1;
        int policyAfter = -1;
        std::string order;
        const auto policy = [] { return sched_getscheduler(0) & ~SCHED_RESET_ON_FORK; };
        std::list<std::jthread> clients;
        clients.emplace_back([&] {
            server.serve(Priority::Export, [&] {
                policyBefore = policy();
                release.get_future().wait_for(std::chrono::minutes(2));
                policyAfter = policy();
            });
        });
        EVENTUALLY(policyBefore != -1);

        std::array<std::size_t, 3> queued{};
        Priority highest = Priority::Export;
        for (const char letter : std::string("eHfLIM")) {
            const Priority priority = letter >= 'e'  ? Priority::Export
                                      : letter < 'L' ? Priority::History
                                                     : Priority::Live;
            clients.emplace_back([&, priority, letter] { server.serve(priority, [&] { order += letter; }); });
            ++queued[static_cast<std::size_t>(priority)];
            EVENTUALLY(server.state().queued == queued);
            QCOMPARE(server.state().readerPriority, highest = std::max(highest, priority));
        }
        release.set_value();
        clients.clear();
        QCOMPARE(order, "LMHIef");
        QCOMPARE(server.state().inherited, 2U);
        QCOMPARE(server.state().readerPriority, Priority::Export);
        if (policyBefore != SCHED_BATCH) QSKIP("This system does not let a thread change its scheduling.");
        QVERIFY(policyAfter == SCHED_FIFO || policyAfter == SCHED_OTHER);
    }

    void aLongExportComesInShortRequests() {
        ArchiveWriter(path_).append(std::array{batchOf(layout_, kStart, kStart + 6 * kHour, elapsed)});
        Database database(path_);
        Time next = kStart;
        database.read({.names = {"a", "b"}, .priority = Priority::Export}, [&](const std::vector<Series>& page) {
            QVERIFY(page[1].samples.size() < 50000);
            const Time from = std::exchange(next, next + std::ssize(page[1].samples) * 100);
            QVERIFY(isUnbroken(page[1], from, next, 100, 1));
        });
        QCOMPARE(next, kStart + 6 * kHour);
    }

    /// Reads go on while the writer laps the ring and changes its layout, and the archiver seals chunks.
    void queriesJoinRingAndDiskWithoutASeam() {
        constexpr Time kRound = 90 * kSecond, kEnd = 4 * kRound;
        Database database(path_, {.source = source_, .ringCapacity = 1000});
        const auto other = layoutOf({"a", "b", "c"}, 100);
        const std::jthread plant([&](const std::stop_token& stop) {
            ArchiveReader disk(path_);
            for (Time time = kStart; time < kStart + kEnd && !stop.stop_requested();) {
                if (time - std::max(disk.last(), kStart) < kRound) {
                    source_->give(batchOf(time < kStart + 3 * kRound ? layout_ : other, time, time + 500, elapsed));
                    time += 500;
                }
                std::this_thread::sleep_for(std::chrono::milliseconds(3));
            }
        });
        EVENTUALLY(database.latest() > 0);
        for (Time until = 0; until < kStart + kEnd;) {
            until = database.latest() + 100;
            QVERIFY(isUnbroken(database.read({{"B"}, 0, until})[0], kStart, until, 100, 1));
            for (const Time interval : {Time{700}, kMinute}) {
                const Series series = database.read({{"a"}, 0, kEndOfTime, interval})[0];
                double next = 0;
                for (const auto& [start, summary] : series.intervals) {
                    QCOMPARE(summary.min, next);
                    QCOMPARE(summary.last, next + 100.0 * (summary.count - 1));
                    next = summary.max + 100;
                }
                QVERIFY(next >= until - kStart);
            }
        }
    }

    void aFullDiskStopsNoLiveTrendAndLosesNothingThatTheRingHolds() {
        Database database(path_, {source_});
        QVERIFY(database.names().empty());
        {
            const FullDisk full;
            give(0, 2 * kMinute);
            EVENTUALLY(!database.health().archiveProblem.empty());
            give(2 * kMinute, 3 * kMinute);
            const Query all{.names = {"a"}, .until = kStart + 3 * kMinute - 99, .atEnd = Query::AtEnd::Wait};
            QVERIFY(isUnbroken(database.read(all)[0], kStart, kStart + 3 * kMinute, 100));
        }
        EVENTUALLY(database.health().archiveProblem.empty());
        database.finish();
        QVERIFY(isUnbroken(Database(path_).read({{"a"}})[0], kStart, kStart + 3 * kMinute, 100));
    }

    void aFollowerSeesWhatARecorderWrites() {
        Database recorder(path_, {source_});
        Database follower(path_);
        give(0, 1000);
        QVERIFY(
            isUnbroken(follower.read({.names = {"a"}, .atEnd = Query::AtEnd::Wait})[0], kStart, kStart + 1000, 100));

        const auto threads = recorder.health().threads;
        QVERIFY(threads.at(0).period < threads.at(1).period && threads[0].utilisation > 0);
        QCOMPARE(rateMonotonicBound(threads.size()), 2 * (std::sqrt(2.0) - 1));
    }
};

QTEST_GUILESS_MAIN(DatabaseTest)
#include "database_test.moc"
