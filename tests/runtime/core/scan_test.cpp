#include <QTest>
#include <functional>

#include "runtime/core/scan/core.h"
#include "tests/support/samples/scan_samples.h"

using namespace bumpless;
using namespace bumpless::scan;
using namespace bumpless::test;

namespace {

constexpr Nanos kPeriod = 10 * kMillisecond;

struct FakeClock final : Clock {
    Nanos time = 0;
    Nanos perReading = 0;  // makes scans take time
    std::function<void()> onBackOff = [] {};

    Nanos now() override { return time += perReading; }
    void backOff() override {
        time += kMillisecond / 10;
        onBackOff();
    }
};

template <class T>
T valueAt(const Core& core, std::uint32_t offset) {
    T value{};
    core.read({0, offset, sizeof value}, {reinterpret_cast<std::uint8_t*>(&value), sizeof value});
    return value;
}

struct Pair {
    explicit Pair(bytecode::Image code = ringImage(2, kPeriod)) : image(std::move(code)) {
        reader.command(RunCommand::Start);
        writer.command(RunCommand::Start);
    }

    void scanAt(Nanos time) {
        clock.time = time;
        writer.scan();
        reader.scan();
    }

    bytecode::Image image;
    FakeClock clock;
    SharedMemory shared{image.shared};
    Core reader{image.cores[0], shared, clock}, writer{image.cores[1], shared, clock};
};

}  // namespace

class ScanTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void retriesABusySemaphore() {
        Pair pair;
        pair.writer.scan();
        QVERIFY(pair.shared.tryAcquire());
        pair.clock.onBackOff = [&] {
            if (pair.clock.time >= kPeriod / 2) pair.shared.release();
        };
        QVERIFY(pair.reader.scan());
        QCOMPARE(valueAt<int>(pair.reader, kOtherSector), 1);
        QVERIFY(!pair.reader.report().sharedStale);
        QCOMPARE(pair.reader.report().statistics.precycle.last, kPeriod / 2);
    }

    void runsOnOldValuesWhenItStaysBusy() {
        Pair pair;
        pair.scanAt(0);
        pair.clock.time = kPeriod;
        pair.writer.scan();
        QVERIFY(pair.shared.tryAcquire());
        QVERIFY(pair.reader.scan());
        QVERIFY(pair.clock.time <= 2 * kPeriod);
        QCOMPARE(valueAt<int>(pair.reader, kOwnSector), 2);
        QCOMPARE(valueAt<int>(pair.reader, kOtherSector), 1);
        QVERIFY(valueAt<bool>(pair.reader, bytecode::kStaleOffset) && pair.reader.report().sharedStale);

        pair.shared.release();
        pair.scanAt(3 * kPeriod);
        QCOMPARE(valueAt<int>(pair.reader, kOtherSector), 3);
        QVERIFY(!valueAt<bool>(pair.reader, bytecode::kStaleOffset) && !pair.reader.report().sharedStale);
        QCOMPARE(pair.reader.report().statistics.staleScans, 1U);
        QCOMPARE(pair.reader.report().statistics.overruns, 0U);
    }

    void givingUpCostsNoScan() {
        Pair pair;
        pair.clock.perReading = kMillisecond / 100;
        pair.scanAt(0);
        QVERIFY(pair.shared.tryAcquire());
        for (int scan = 1; scan <= 5; ++scan) {
            pair.clock.time = scan * kPeriod;
            QVERIFY(pair.reader.scan());
        }
        QCOMPARE(pair.reader.report().statistics.staleScans, 5U);
        QCOMPARE(pair.reader.report().statistics.overruns, 0U);
    }

    void leavesTimeForTheProgram() {
        Pair pair;
        pair.clock.perReading = kMillisecond;
        pair.reader.scan();
        const Nanos program = pair.reader.report().statistics.program.last;
        pair.clock.perReading = 0;
        pair.clock.time = *pair.reader.nextDue();
        QVERIFY(pair.shared.tryAcquire());
        pair.reader.scan();
        QVERIFY(program > 0 && pair.reader.report().statistics.precycle.last < kPeriod - program);
    }

    void lateScansAreCountedAndNotMadeUp() {
        Pair pair;
        pair.scanAt(0);
        pair.scanAt(4 * kPeriod + 7);
        QVERIFY(!pair.reader.scan());
        QCOMPARE(pair.reader.nextDue(), 5 * kPeriod);
        const Statistics& statistics = pair.reader.report().statistics;
        QCOMPARE(statistics.overruns, 1U);
        QCOMPARE(statistics.jitter.max, 3 * kPeriod + 7);
        QCOMPARE(valueAt<Nanos>(pair.reader, bytecode::kNowOffset), 4 * kPeriod);
    }

    void theUrgentTaskComesFirst() {
        bytecode::Image image = ringImage(2, kPeriod);
        image.cores[0].tasks.push_back({"Idle", 3 * kPeriod, kPeriod, 0, image.cores[0].precycle});
        Pair pair(std::move(image));
        for (const int count : {0, 1}) {
            QVERIFY(pair.reader.scan());
            QCOMPARE(valueAt<int>(pair.reader, kOwnSector), count);
        }
        QVERIFY(!pair.reader.scan());
    }

    void aPauseHoldsTheProgramsClock() {
        Pair pair;
        pair.scanAt(0);
        pair.reader.command(RunCommand::Pause);
        pair.scanAt(50 * kPeriod);
        pair.reader.command(RunCommand::SingleScan);
        QCOMPARE(valueAt<Nanos>(pair.reader, bytecode::kNowOffset), kPeriod);
        pair.reader.command(RunCommand::Start);
        pair.scanAt(50 * kPeriod);
        pair.scanAt(51 * kPeriod);
        QCOMPARE(valueAt<Nanos>(pair.reader, bytecode::kNowOffset), 3 * kPeriod);
        QCOMPARE(valueAt<int>(pair.reader, kOwnSector), 4);
    }
};

QTEST_APPLESS_MAIN(ScanTest)
#include "scan_test.moc"
