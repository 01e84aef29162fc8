// The habits of real devices, as bumpless-plant plays them, against one unit's driver.

#include <QTest>
#include <set>

#include "runtime/linux/os/real_time.h"
#include "tests/runtime/drivers/io_rig.h"
#include "tests/support/checks.h"
#include "tests/support/stations/serial_bridge.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace std::chrono_literals;
using io::ConnectionState;

namespace {

QString range(const char* table, int start, const QString& at, const QString& more = {}, int count = 1) {
    return QString(R"({"table": "%1", "start": %2, "count": %3, "at": "%4")").arg(table).arg(start).arg(count).arg(at) +
           (more.isEmpty() ? "" : ", " + more) + "}";
}

QString mapOf(const QStringList& ranges) { return R"("map": [)" + ranges.join(',') + "]"; }

const QString kFallsBack = R"("fallback": -1)";
/// %IW0 follows %QW0.
const QString kEcho = mapOf({range("holding", 0, "%QW0", R"("fallback": 5)"), range("input", 0, "%IW0", kFallsBack)});

QString unitsBehind(const Plant& gateway, int count, const QString& more) {
    QStringList all;
    for (int number = 1; number <= count; ++number) {
        all << device(gateway.address(),
                      QString(R"("unit": %1, )").arg(number) + more +
                          mapOf({range("holding", number, QString("%QW%1").arg(10 + number), R"("fallback": 5)"),
                                 range("input", number, QString("%IW%1").arg(number), R"("fallback": 99)")}),
                      QString("unit%1").arg(number));
    }
    return devices(all.join(','));
}

void awaitState(const IoRig& rig, ConnectionState state, std::size_t device = 0) {
    await(std::string("the state ") + toString(state), [&] { return rig.health(device).state == state; });
}

void awaitRequests(const IoRig& rig, std::uint64_t more, std::size_t device = 0) {
    const std::uint64_t enough = rig.health(device).requests + more;
    await("more requests", [&] { return rig.health(device).requests >= enough; });
}

std::size_t sendersAt(const Plant& plant) {
    std::set<std::string> senders;
    for (const plant::Signal& signal : plant.received()) senders.insert(signal.sender);
    return senders.size();
}

std::size_t writesTo(const Plant& plant, std::uint32_t start) {
    return std::ranges::count(plant.received(), start, &plant::Signal::start);
}

}  // namespace

class AwkwardDevicesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void oneBadAnswerTripsNothingAndLosesNoSafeValue_data() {
        QTest::addColumn<QString>("habit");
        QTest::addColumn<bool>("rtu");
        for (const char* habit : {"busy", "acknowledge", "lose", "wrong-unit"}) {
            QTest::newRow(habit) << habit << false;
            QTest::addRow("%s on RTU", habit) << habit << true;
        }
    }
    void oneBadAnswerTripsNothingAndLosesNoSafeValue() {
        QFETCH(QString, habit);
        QFETCH(bool, rtu);
        const auto plant = Plant::with(rtu ? "rtu" : "");
        const QString line = rtu ? R"("protocol": "rtu", "timeout_ms": 200, )" : R"("timeout_ms": 200, )";
        {
            IoRig rig(devices(device(plant->address(), line + kEcho)));
            rig.activate();
            rig.scan(1000);
            BECOMES(rig.get<std::int16_t>('I', 0), 1000);
            plant->take(habit.toStdString());
            await("the retry", [&] { return rig.get<std::int16_t>('I', 0) != 1000 || rig.health().retries == 1; });
            QCOMPARE(rig.get<std::int16_t>('I', 0), 1000);
            awaitRequests(rig, 3);
            QCOMPARE(rig.health().failures, 0U);
        }
        IoRig rig(devices(device(plant->address(), line + R"("poll_ms": 60000, )" + kOneOutput)));
        awaitState(rig, ConnectionState::Online);
        rig.activate();
        plant->take(habit.toStdString());
        rig.io->sendSafeOutputs(0);
        QVERIFY(rig.io->drain(20s));
        BECOMES(firstValues(*plant).back(), 65529);
        QCOMPARE(rig.health().retries, 1U);
    }

    void withoutRetriesTheFirstRefusalFails() {
        Plant plant;
        IoRig rig(devices(device(plant.address(), R"("retries": 0, )" + kEcho)));
        awaitState(rig, ConnectionState::Online);
        plant.take("busy");
        BECOMES(rig.health().failures, 1U);
        awaitState(rig, ConnectionState::Online);
    }

    void lastingExceptionsBackOffAndTheSafeValueStillArrives() {
        const auto plant = Plant::with("busy-every=1");
        IoRig rig(devices(device(plant->address(), R"("poll_ms": 2, "timeout_ms": 100, )" + kEcho)));
        rig.activate();
        rig.io->sendSafeOutputs(0);
        BECOMES(rig.get<std::int16_t>('I', 0), -1);
        VERIFY_CONTAINS(rig.health().problem.english().c_str(), "busy");
        QVERIFY(rig.health().isReached());
        // Without backing off, its polls alone would make these in 12 ms.
        const Nanos began = os::monotonicNow();
        awaitRequests(rig, 6);
        QVERIFY(os::monotonicNow() - began > 200 * kMillisecond);
        plant->take("busy-every=0");
        BECOMES(rig.get<std::int16_t>('I', 0), 5);
    }

    void oneBadRangeLeavesTheOthers_data() {
        QTest::addColumn<QString>("habit");
        QTest::newRow("refused") << "refuse=50";
        QTest::newRow("ignored") << "ignore=50";
    }
    void oneBadRangeLeavesTheOthers() {
        QFETCH(QString, habit);
        const auto plant = Plant::with(habit.toStdString());
        IoRig rig(devices(
            device(plant->address(), R"("timeout_ms": 100, "health": "%IX20.0", )" +
                                         mapOf({range("input", 50, "%IW2", kFallsBack), range("holding", 0, "%QW0"),
                                                range("input", 0, "%IW0", kFallsBack)}))));
        rig.activate();
        BECOMES(rig.get<std::int16_t>('I', 4), -1);
        for (const std::int16_t value : {7, 8}) {
            rig.scan(value);
            BECOMES(rig.get<std::int16_t>('I', 0), value);
        }
        QCOMPARE(rig.get<std::uint8_t>('I', 20), 0);
        VERIFY_CONTAINS(rig.health().problem.english().c_str(), "cannot read input 50 to 50");
        plant->take(habit.section('=', 0, 0).toStdString() + "=");
        BECOMES(rig.get<std::uint8_t>('I', 20), 1);
    }

    void aDeadUnitBehindAGatewayStarvesNoneAndGetsItsSafeValue_data() {
        QTest::addColumn<QString>("habit");
        QTest::addColumn<bool>("rtu");
        QTest::newRow("exception 11") << "absent" << false;
        QTest::newRow("silence") << "silent" << false;
        QTest::newRow("silence on RTU") << "silent" << true;
    }
    void aDeadUnitBehindAGatewayStarvesNoneAndGetsItsSafeValue() {
        QFETCH(QString, habit);
        QFETCH(bool, rtu);
        const auto gateway = Plant::with(rtu ? "rtu connections=1" : "connections=1");
        IoRig rig(unitsBehind(
            *gateway, 4, QString(R"("timeout_ms": 100, "poll_ms": 10, )") + (rtu ? R"("protocol": "rtu", )" : "")));
        rig.activate();
        rig.io->sendSafeOutputs(0);
        for (std::size_t number = 1; number <= 4; ++number) BECOMES(rig.get<std::int16_t>('I', 2 * number), 5);

        gateway->take(habit.toStdString() + "=2,3");
        for (const std::size_t dead : {1, 2}) {
            awaitState(rig, ConnectionState::Failed, dead);
            QVERIFY(!rig.health(dead).isReached());
        }
        QCOMPARE(rig.get<std::int16_t>('I', 4), 99);
        const std::uint64_t triedBefore = rig.health(1).retries;
        awaitRequests(rig, 60, 3);
        QVERIFY(rig.health(1).retries - triedBefore < 15);

        gateway->take(habit.toStdString() + "=");
        for (const std::uint32_t returned : {2, 3}) BECOMES(writesTo(*gateway, returned), 2U);
        QCOMPARE(rig.health(0).failures + rig.health(3).failures, 0U);
        QCOMPARE(writesTo(*gateway, 1), 1U);
        QCOMPARE(sendersAt(*gateway), 1U);
    }

    void safeValuesWaitForADeviceThatHasJustFailed_data() {
        QTest::addColumn<QString>("habit");
        for (const char* habit : {"busy", "lose"}) QTest::newRow(habit) << habit;
    }
    void safeValuesWaitForADeviceThatHasJustFailed() {
        QFETCH(QString, habit);
        Plant plant;
        IoRig rig(devices(device(plant.address(), R"("timeout_ms": 30, "retries": 0, )" + kEcho)));
        awaitState(rig, ConnectionState::Online);
        rig.activate();
        plant.take(habit.toStdString() + "-every=1");
        rig.io->sendSafeOutputs(0);
        awaitState(rig, ConnectionState::Failed);
        QCOMPARE(rig.io->deliverSafeValues(50ms), std::vector<std::string>{"rack"});
        plant.take(habit.toStdString() + "=4");
        plant.take(habit.toStdString() + "-every=0");
        QVERIFY(rig.io->deliverSafeValues(20s).empty());
        BECOMES(firstValues(plant), Items{5});
    }

    void unitsThatFailTogetherDoNotKeepTheOthersFromTheirSafeValues() {
        const auto wire = Plant::with("rtu");
        IoRig rig(unitsBehind(*wire, 8, R"("protocol": "rtu", "timeout_ms": 1000, )"));
        for (std::size_t number = 0; number < 8; ++number) awaitState(rig, ConnectionState::Online, number);
        rig.activate();
        wire->take("silent=1,2,3,4,5,6");
        rig.io->sendSafeOutputs(0);
        for (const std::uint32_t healthy : {7, 8}) EVENTUALLY(writesTo(*wire, healthy) > 0);
        std::uint64_t timeouts = 0;
        for (const io::Health& each : rig.io->health()) timeouts += each.retries;
        QVERIFY2(timeouts <= 3, qPrintable(QString::number(timeouts)));
    }

    void aVeryLateAnswerOnASerialPortNeverLandsInAnotherRange() {
        const auto plant = Plant::with("rtu delay=10");
        const SerialBridge port(*plant);
        IoRig rig(devices(
            device(port.path().toStdString(),
                   R"("timeout_ms": 60, )" +
                       mapOf({range("holding", 0, "%QW0"), range("input", 0, "%IW0"), range("input", 10, "%IW1")}))));
        rig.activate();
        rig.scan(1000);
        BECOMES(rig.get<std::int16_t>('I', 0), 1000);
        for (const int stall : {200, 330, 460, 590}) {
            const std::uint64_t lost = rig.health().retries;
            plant->take("stall=" + std::to_string(stall));
            await("a timeout", [&] { return rig.health().retries > lost; });
            const std::uint64_t enough = rig.health().requests + 6;
            while (rig.health().requests < enough) {
                QCOMPARE(rig.get<std::int16_t>('I', 0), 1000);
                QCOMPARE(rig.get<std::int16_t>('I', 2), 0);
                std::this_thread::sleep_for(1ms);
            }
        }
    }

    void answersOfAnotherUnitNeverBecomeInputs() {
        const auto plant = Plant::with("wrong-unit-every=1");
        IoRig rig(devices(device(plant->address(), R"("timeout_ms": 50, )" + kEcho)));
        await("an input", [&] { return rig.get<std::int16_t>('I', 0) != 0; });
        QCOMPARE(rig.get<std::int16_t>('I', 0), -1);
        VERIFY_CONTAINS(rig.health().problem.english().c_str(), "the answer came from unit 2");
    }

    void everySignalArrives_data() {
        QTest::addColumn<QString>("habits");
        QTest::addColumn<QString>("settings");
        const QString many = mapOf({range("holding", 0, "%QW0"), range("holding", 20, "%QW10", {}, 9),
                                    range("coil", 8, "%QX8.0", {}, 2), range("input", 20, "%IW2", {}, 9)});
        QTest::newRow("hangs up") << "hang-up connections=1" << many;
        QTest::newRow("single writes") << "single-writes" << many;
        QTest::newRow("few items") << "most-items=4" << R"("max_registers": 4, )" + many;
        QTest::newRow("needs a pause") << "pause=3" << R"("pause_ms": 4, "retries": 0, )" + many;
        QTest::newRow("often busy") << "busy-every=4" << many;
        QTest::newRow("ignores reads") << "ignore-reads" << R"("timeout_ms": 100, )" + kOneOutput;
    }
    void everySignalArrives() {
        QFETCH(QString, habits);
        QFETCH(QString, settings);
        const auto plant = Plant::with(habits.toStdString());
        IoRig rig(devices(device(plant->address(), settings)));
        rig.activate();
        rig.set<std::int16_t>('Q', 36, 99);
        for (std::int16_t value = 1; value <= 12; ++value) {
            rig.scan(value);
            QVERIFY(rig.io->drain(20s));
            await("the signal", [&] {
                return std::ranges::any_of(plant->received(), [&](const plant::Signal& signal) {
                    return signal.start == 0 && signal.values[0] == value;
                });
            });
        }
        if (settings.contains("%IW2")) BECOMES(rig.get<std::int16_t>('I', 20), 99);
        awaitState(rig, ConnectionState::Online);
        QCOMPARE(rig.health().failures, 0U);
    }

    void aRefusedRegisterHoldsUpNoOtherOfItsRange() {
        const auto plant = Plant::with("single-writes refuse=0");
        IoRig rig(devices(device(plant->address(), mapOf({range("holding", 0, "%QW0", R"("fallback": 5)", 2)}))));
        rig.activate();
        rig.io->sendSafeOutputs(0);
        EVENTUALLY(writesTo(*plant, 1) > 0);
        QCOMPARE(rig.health().state, ConnectionState::Failed);
    }

    void aSlowLineIsSharedAndGetsTheNewestValue() {
        const auto plant = Plant::with("delay=30");
        QStringList ranges;
        for (int i = 0; i < 4; ++i)
            ranges << range("holding", 10 * i, QString("%QW%1").arg(i))
                   << range("input", 10 * i, QString("%IW%1").arg(i));
        IoRig rig(devices(device(plant->address(), R"("poll_ms": 100, )" + mapOf(ranges))));
        awaitState(rig, ConnectionState::Online);
        rig.activate();
        std::int16_t value = 0;
        const io::Health before = rig.health();
        await("many writes", [&] { return rig.scan(++value), plant->count() >= 16; });
        const io::Health after = rig.health();
        const std::uint64_t writes = *after.accepted - *before.accepted,
                            reads = after.requests - before.requests - writes;
        QVERIFY2(reads + 4 >= writes, qPrintable(QString("%1 reads, %2 writes").arg(reads).arg(writes)));
        QVERIFY(after.skipped > 0);
        // Of these, only the last is sent.
        for (int more = 0; more < 4; ++more) rig.scan(++value);
        QVERIFY(rig.io->drain(20s));
        BECOMES(rig.get<std::int16_t>('I', 0), value);
        QCOMPARE(std::ranges::count(firstValues(*plant), value - 1), 0);
    }

    void anInputThatIsTooOldHasFailed() {
        Plant plant;
        QStringList ranges;
        for (int i = 0; i < 6; ++i) ranges << range("input", i, QString("%IW%1").arg(i), i == 0 ? kFallsBack : "");
        IoRig rig(devices(device(plant.address(), kPatient + R"("max_age_ms": 400, )" + mapOf(ranges))));
        awaitState(rig, ConnectionState::Online);
        plant.take("delay=150");
        BECOMES(rig.get<std::int16_t>('I', 0), -1);
        VERIFY_CONTAINS(rig.health().problem.english().c_str(), "has not been read for more than 400 ms");
        plant.take("delay=0");
        awaitState(rig, ConnectionState::Online);
    }

    void aRangeCanHaveItsOwnPeriodOrBeWrittenOnChange() {
        const Plant plant;
        IoRig rig(devices(device(
            plant.address(),
            kPatient + mapOf({range("holding", 0, "%QW0"), range("holding", 1, "%QW1", R"("on_change": true)"),
                              range("holding", 2, "%QW0", R"("period_ms": 3600000, "fallback": 5)"),
                              range("holding", 3, "%QW1", R"("on_change": true, "period_ms": 1)"),
                              range("input", 0, "%IW0"), range("input", 0, "%IW1", R"("period_ms": 3600000)")}))));
        awaitState(rig, ConnectionState::Online);
        rig.activate();
        for (std::int16_t value = 1; value <= 6; ++value) {
            rig.set<std::int16_t>('Q', 2, value > 3 ? 1 : 0);
            rig.scan(value);
            BECOMES(rig.get<std::int16_t>('I', 0), value);
            BECOMES(writesTo(plant, 3), std::size_t(value));
            // A scan that came within the period would rightly not be written again.
            const Nanos periodEnds = os::monotonicNow() + kMillisecond;
            EVENTUALLY(os::monotonicNow() > periodEnds);
        }
        QCOMPARE(writesTo(plant, 1), 2U);
        QCOMPARE(writesTo(plant, 2), 1U);
        QCOMPARE(rig.get<std::int16_t>('I', 2), 0);
        rig.io->sendSafeOutputs(0);
        BECOMES(writesTo(plant, 2), 2U);
    }

    void outputsAndTheirSafeValuesFollowTheByteOrder() {
        const Plant plant;
        IoRig rig(devices(device(
            plant.address(), mapOf({range("holding", 0, "%QW0", R"("byte_order": "low_first", "fallback": 258)")}))));
        rig.activate();
        rig.scan(0x1234);
        rig.io->sendSafeOutputs(0);
        BECOMES(firstValues(plant), (Items{0x3412, 0x0201}));
    }
};

int main(int argc, char** argv) { return runTest<AwkwardDevicesTest>(argc, argv); }
#include "awkward_devices_test.moc"
