#include <QTest>
#include <random>

#include "runtime/core/redundancy/changes.h"
#include "runtime/core/redundancy/node.h"
#include "tests/runtime/core/redundancy/scenarios.h"
#include "tests/support/samples/scan_samples.h"

using namespace bumpless;
using namespace bumpless::redundancy;

namespace {

void playSeeds(std::uint64_t count, std::string (*play)(std::uint64_t)) {
    QStringList failures;
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        if (const std::string failure = play(seed); !failure.empty()) {
            failures << QString("seed %1: %2").arg(seed).arg(failure.c_str());
        }
    }
    for (const QString& failure : failures.mid(0, 10)) qWarning("%s", qPrintable(failure));
    QCOMPARE(failures.size(), 0);
}

/// Two nodes that hear each other at once.
struct Wired {
    Wired() {
        for (int i = 0; i < 5; ++i) step();
    }

    void pass(Node& from, const Actions& actions) {
        if (!actions.send) return;
        Node& to = &from == &a ? b : a;
        if (&from == &a) sentByA.push_back(*actions.send);
        pass(to, to.hear(*actions.send, now));
    }

    void step() {
        now += Timing{}.period;
        pass(a, a.tick(now));
        if (now >= b.nextTick()) pass(b, b.tick(now));
    }

    Nanos now = 1000 * kMillisecond;
    Node a{"A", {}, 11, now}, b{"B", {}, 22, now};
    std::vector<Heartbeat> sentByA;
};

}  // namespace

class RedundancyTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void thePlantHearsOneUnitAndNoJump() { playSeeds(10'000, test::playSingleFailures); }
    void thePairComesBackFromAnything() { playSeeds(2'000, test::playChaos); }

    void aStandbyTakesOverAfterThreeHeartbeatsOfItsOwn() {
        Wired pair;
        QVERIFY(pair.a.role() == Role::Active && pair.b.role() == Role::Standby);
        const Nanos lastHeard = pair.now;
        int sent = 1;  // its answer to the last one heard
        while (pair.b.role() == Role::Standby) {
            pair.now = pair.b.nextTick();
            sent += pair.b.tick(pair.now).send && pair.b.role() == Role::Standby;
        }
        QCOMPARE(sent, 3);
        QCOMPARE(pair.now - lastHeard, 30 * kMillisecond);
        QVERIFY(pair.b.controlUntil() > pair.now && pair.a.controlUntil() < pair.now);
    }

    void replayedHeartbeatsDoNotKeepAStandbyWaiting() {
        Wired pair;
        Node restarted("B", {}, 33, pair.now);
        for (Node* listener : {&pair.b, &restarted}) {
            for (Nanos now = pair.now; now < pair.now + 2 * Timing{}.listening(); now = listener->nextTick()) {
                for (const Heartbeat& old : pair.sentByA) listener->hear(old, now);
                listener->tick(now);
            }
            QCOMPARE(listener->role(), Role::Active);
        }
    }

    void changesRebuildACoreWithinTheirRoom() {
        struct : scan::Clock {
            Nanos now() override { return 0; }
            void backOff() override {}
        } clock;
        const bytecode::Image image = test::ringImage(1, kMillisecond);
        scan::SharedMemory shared(image.shared);
        scan::Core source(image.cores[0], shared, clock), copy(image.cores[0], shared, clock);
        ChangeWriter writer(0, source);
        std::mt19937 random(61131);
        for (std::size_t round = 0; round < 300; ++round) {
            const auto memory = source.variables();
            for (std::size_t at = random() % 200; at < memory.size(); at += 1 + random() % (round + 1)) ++memory[at];
            Bytes bytes{0x7E, 5};  // a field of a later version
            writer.write(bytes);
            QVERIFY(bytes.size() <= writer.room());
            std::span<const std::uint8_t> rest = bytes;
            const CoreChange change = takeChanges(rest).value().cores.at(0);
            for (const auto& block : change.blocks) std::ranges::copy(block.bytes, &copy.variables()[block.offset]);
            QVERIFY(std::ranges::equal(copy.variables(), memory));
        }
        Bytes unchanged;
        writer.write(unchanged);
        QVERIFY(unchanged.size() < 32);
    }
};

QTEST_APPLESS_MAIN(RedundancyTest)
#include "redundancy_test.moc"
