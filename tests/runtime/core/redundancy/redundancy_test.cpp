#include <QTest>
#include <random>

#include "runtime/core/redundancy/baseline.h"
#include "runtime/core/redundancy/node.h"
#include "tests/runtime/core/redundancy/scenarios.h"
#include "tests/support/samples/scan_samples.h"

using namespace bumpless;
using namespace bumpless::redundancy;

namespace {

/// BUMPLESS_SEEDS multiplies the counts, for a long run.
void playSeeds(std::uint64_t count, std::string (*play)(std::uint64_t)) {
    count *= std::max(1, qEnvironmentVariableIntValue("BUMPLESS_SEEDS"));
    QStringList failures;
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        if (const std::string failure = play(seed); !failure.empty()) {
            failures << QString("seed %1: %2").arg(seed).arg(failure.c_str());
        }
    }
    std::ranges::stable_sort(failures, {}, &QString::size);
    for (const QString& failure : failures.mid(0, 5)) qWarning("%s", qPrintable(failure));
    QCOMPARE(failures.size(), 0);
}

Heartbeat controlling(const char* name) {
    Heartbeat beat;
    beat.name = name;
    beat.role = Role::Active;
    beat.eligible = beat.hasState = beat.holdsPlant = beat.incumbent = true;
    beat.credentials = {.hasApplication = true, .hasDevices = true, .age = Age{}};
    return beat;
}

/// Two nodes that hear each other at once.
struct Wired {
    Wired() {
        b.facts.hasState = a.facts.hasState = true;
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

/// A core on each unit.
struct Twins : scan::Clock {
    Twins(std::uint32_t size, Basis basis) : image(imageOfSize(size)) {
        writer.restart(basis);
        reader.restart(basis);
    }

    static bytecode::Image imageOfSize(std::uint32_t size) {
        bytecode::Image larger = test::ringImage(1, kMillisecond);
        larger.cores[0].memorySize = larger.cores[0].writableSize = size;
        return larger;
    }

    /// Gives the bytes that it took.
    std::size_t pass() {
        Bytes bytes{0x7E, 5};  // a field of a later version
        writer.write(bytes);
        std::span<const std::uint8_t> rest = bytes;
        if (!reader.apply(takeChanges(rest).value().cores.at(0))) throw std::runtime_error("the changes do not fit");
        return bytes.size() - 2;
    }

    Nanos now() override { return 0; }
    void backOff() override {}

    const bytecode::Image image;
    scan::SharedMemory shared{image.shared};
    scan::Core source{image.cores[0], shared, *this}, copy{image.cores[0], shared, *this};
    Baseline writer{0, image.cores[0], source}, reader{0, image.cores[0], copy};
};

}  // namespace

class RedundancyTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void thePlantHearsOneUnitAndNoJump() { playSeeds(2'000, test::playSingleFailures); }
    void thePairComesBackFromAnything() { playSeeds(500, test::playChaos); }
    void maintenanceLosesNeitherThePlantNorData() { playSeeds(1'500, test::playMaintenance); }
    void controlFollowsTheDevices() { playSeeds(500, test::playLostDevices); }
    void anUpgradeNeverHandsThePlantToAnUnfitUnit() { playSeeds(500, test::playUpgrade); }

    void aControllingUnitIsFitterThanANewerOneAndANewerThanAnOlder() {
        Heartbeat one = controlling("B"), other = controlling("A");
        other.run = 1;
        other.epoch = 9;
        one.credentials->age = Age{2, 5};
        other.credentials->age = Age{1, 500};
        QVERIFY(isFitter(one, other) && !isFitter(other, one));
        one.holdsPlant = false;
        QVERIFY(isFitter(other, one) && !isFitter(one, other));
        other.credentials = Credentials{};  // blank, so it has no plant to hold
        QVERIFY(isFitter(one, other) && !isFitter(other, one));
    }

    void dataOfTheFirstVersionIsKeptAsideOnlyIfItIsNewer() {
        const Stock active{1, 5000, Lineage{{}, {}, {}, 2000}};
        QVERIFY(!mustKeepAside({1, 2010}, active));
        QVERIFY(mustKeepAside({1, 2500}, active));
        QVERIFY(mustKeepAside({2, 2010}, active));
        QVERIFY(!mustKeepAside({2, 1000}, active));
        // And when it is the active unit that has the first version.
        QVERIFY(mustKeepAside({2, 3000, Lineage{}}, {1, 2000}));
        QVERIFY(!mustKeepAside({2, 1000, Lineage{}}, {1, 2000}));
    }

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
        restarted.facts.mayStartAlone = true;
        for (Node* listener : {&pair.b, &restarted}) {
            for (Nanos now = pair.now; now < pair.now + 2 * Timing{}.listening(); now = listener->nextTick()) {
                for (const Heartbeat& old : pair.sentByA) listener->hear(old, now);
                listener->tick(now);
            }
            QCOMPARE(listener->role(), Role::Active);
        }
    }

    void changesRebuildACoreWithinTheirRoom_data() {
        QTest::addColumn<bool>("deltas");
        QTest::newRow("blocks") << false;
        QTest::newRow("deltas") << true;
    }
    void changesRebuildACoreWithinTheirRoom() {
        QFETCH(bool, deltas);
        Twins twins(20'003, deltas ? Basis::Initial : Basis::None);
        std::mt19937 random(61131);
        const auto memory = twins.source.variables();
        for (std::size_t round = 0; round < 300; ++round) {
            for (std::size_t at = random() % 200; at < memory.size(); at += 1 + random() % (round + 1))
                memory[at] += round % 2 == 0 ? 1 : random();
            QVERIFY(twins.pass() <= twins.writer.room());
            QVERIFY(std::ranges::equal(twins.copy.variables(), memory));
        }
        QVERIFY(twins.pass() < 32);
    }

    void aRunningTimerTakesOneByte() {
        constexpr std::size_t kTimers = 5000, kTimerSize = 40;
        Twins twins(64 + kTimers * kTimerSize, Basis::Initial);
        const auto advance = [&](auto stepOf) {
            for (std::size_t at = 64; at < twins.source.variables().size(); at += kTimerSize)
                storeWord(twins.source.variables(), at, loadWord(twins.source.variables(), at) + stepOf(at));
            return twins.pass();
        };
        advance([](std::size_t at) { return at * 7919; });
        QVERIFY(advance([](std::size_t) { return 20; }) < kTimers + 100);
        QVERIFY(std::ranges::equal(twins.copy.variables(), twins.source.variables()));
    }

    void malformedDeltasStayWithinTheMemory() {
        std::mt19937 random(61131);
        int refused = 0;
        for (int round = 0; round < 2000; ++round) {
            Bytes deltas(random() % 40), basis(64, 0xAA), copy(64, 0xAA);
            for (std::uint8_t& byte : deltas) byte = random() % (round % 2 == 0 ? 256 : 12);
            refused += !applyDeltas(deltas, std::span(basis).first(43), std::span(copy).first(43));
            QCOMPARE(std::count(basis.begin() + 43, basis.end(), 0xAA), 21);
            QVERIFY(basis == copy);
        }
        QVERIFY(refused > 100 && refused < 1990);
    }
};

QTEST_APPLESS_MAIN(RedundancyTest)
#include "redundancy_test.moc"
