#include <rapidcheck.h>

#include <QTest>
#include <algorithm>

#include "runtime/core/protocol/fields.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

using namespace bumpless;
using namespace bumpless::protocol;

namespace {

UnitStatus sampleStatus() {
    CoreStatus core;
    core.name = "Core1";
    core.state = scan::CoreState::Faulted;
    core.statistics.cycles = ~0ULL;
    core.statistics.jitter.add(-5);
    core.statistics.load = 0.25;
    core.cpu = 0;
    core.fault = FaultReport{msg("division by zero"), "main.st", 12};
    core.forces = {{{0, 8, 1, 0}, {1}}};
    UnitStatus unit;
    unit.cores = {core, {}};
    return unit;
}

Header headerOf(const Bytes& frame, std::uint32_t limit) {
    HeaderBytes bytes{};
    std::copy_n(frame.begin(), bytes.size(), bytes.begin());
    return parseHeader(bytes, limit);
}

}  // namespace

class ProtocolTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void statusSurvivesTheWire() {
        const auto unit = decode<UnitStatus>(encode(sampleStatus()));
        QVERIFY(unit && unit->cores.size() == 2);
        const CoreStatus& core = unit->cores[0];
        QCOMPARE(core.state, scan::CoreState::Faulted);
        QCOMPARE(core.statistics.cycles, ~0ULL);
        QCOMPARE(core.statistics.jitter.min, -5);
        QCOMPARE(core.statistics.load, 0.25);
        QCOMPARE(core.fault->line, 12U);
        QVERIFY(core.cpu == 0U && core.forces.at(0).range == (Range{0, 8, 1, 0}));
        QVERIFY(!unit->cores[1].cpu && !unit->cores[1].fault);
    }

    void wireFormatIsStable() {
        QCOMPARE(serialize({FrameType::Control, encode(Control{scan::RunCommand::Stop, 300})}),
                 (Bytes{'B', 'L', 1, 18, 5, 0, 0, 0, 2, 2, 4, 0xAC, 2}));
    }

    void unknownFieldsAreIgnored() {
        Bytes payload;
        appendField(payload, {900, true, 0, Bytes{1, 2, 3}});
        appendField(payload, {901, false, 77, {}});
        const Bytes known = encode(Login{"user", "secret"});
        payload.insert(payload.end(), known.begin(), known.end());
        QVERIFY(decode<Login>(payload).value().password == "secret");
    }

    void malformedFieldsAreRefused() {
        QVERIFY(!decode<Login>(Bytes{3, 5, 'a'}));  // cut short
        QVERIFY(!decode<Login>(Bytes{2, 5}));       // a number for a text
        QVERIFY(!decode<Login>(Bytes(30, 0xFF)));   // an endless number
        Bytes tooWide;
        appendField(tooWide, {2, false, 1ULL << 32, {}});
        QVERIFY(!decode<Control>(tooWide));
        QVERIFY(!decode<Values>(encode(Values{std::vector<Bytes>(kMaxListItems + 1)})));
    }

    void badHeadersAreRefused() {
        const Bytes frame = serialize({FrameType::Read, Bytes(100)});
        QVERIFY(!headerOf(frame, 100).problem);
        QVERIFY(headerOf(frame, 99).problem);
        for (const int changed : {0, 1, 2}) {
            Bytes other = frame;
            ++other[changed];
            QVERIFY(headerOf(other, 100).problem);
        }
    }

    void whateverDecodesIsKeptWhenEncodedAgain() {
        QVERIFY(rc::check([](std::uint8_t place, std::uint8_t value) {
            Bytes payload = encode(sampleStatus());
            payload[place % payload.size()] = value;
            if (const auto unit = decode<UnitStatus>(payload)) {
                RC_ASSERT(encode(decode<UnitStatus>(encode(*unit)).value()) == encode(*unit));
            }
        }));
    }
};

QTEST_APPLESS_MAIN(ProtocolTest)
#include "protocol_test.moc"
