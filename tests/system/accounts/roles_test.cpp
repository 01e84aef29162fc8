// Who may do what, and what clients that break the rules can do to the others.

#include <netinet/in.h>
#include <sys/socket.h>

#include <QElapsedTimer>
#include <list>
#include <thread>

#include "monitor/historian/audit_trail.h"
#include "runtime/linux/accounts/server/crowd.h"
#include "runtime/linux/boot/api/messages.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/os/files.h"
#include "tests/support/checks.h"
#include "tests/system/accounts/crew.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace protocol;
using Code = Failure::Code;
using Kind = client::Error::Kind;

namespace {

constexpr Roles kAnyone = 0;

struct Request {
    Roles roles;
    Frame frame;
    bool succeeds = true;  // on a single unit, in this order
};

/// The policy, written down a second time. A request that a unit knows and this list does not fails the test.
std::vector<Request> runtimeRequests(PlantStation& plant) {
    const Bytes image = plant.client.fetchImage();
    const ValueRequest values{plant.identity, {}, {plant.value("heat", "33")}};
    const ValueRequest places{plant.identity, {plant.place("heat").range}, {}};
    return {
        {kAnyone, {FrameType::Status}},
        {kAnyone, {FrameType::FetchPart}},
        {kAnyone, {FrameType::Read, encode(places)}},
        {kAnyone, {FrameType::OpenRecording, encode(Recording{"mine", plant.identity, 100, places.ranges})}},
        {kAnyone, {FrameType::FetchRecords, encode(RecordsWanted{"mine"})}},
        {kAnyone, {FrameType::ChangePassword, {0xFF}}, false},
        {kOperator | kEngineer, {FrameType::Write, encode(values)}},
        {kOperator | kEngineer, {FrameType::Acknowledge, encode(Acknowledgement{"Too hot"})}},
        {kEngineer, {FrameType::Force, encode(values)}},
        {kEngineer, {FrameType::Release, encode(places)}},
        {kEngineer, {FrameType::ReleaseAll}},
        {kEngineer, {FrameType::Control, encode(Control{scan::RunCommand::Stop, {}})}},
        {kEngineer, {FrameType::Restart}},
        {kEngineer, {FrameType::DownloadPart, encode(ImagePart{0, std::uint32_t(image.size()), 0, image})}},
        {kEngineer, {FrameType::DownloadCommit}},
        {kEngineer, {FrameType::ChangeCommit}, false},
        {kMaintainer, {FrameType::Switchover}, false},
        {kMaintainer, {FrameType::Shadow}, false},
        {kMaintainer, {FrameType::Activate}, false},
        {kMaintainer | kEngineer, {FrameType::FetchSnapshot}},
        {kMaintainer, {FrameType::SnapshotPart}},
        {kMaintainer, {FrameType::SnapshotCommit}, false},
        {kMaintainer, {FrameType::DiscardKept}, false},
        {kAdministrator, {FrameType::FetchIdentity}},
        {kAdministrator, {FrameType::AssumeIdentity}, false},
        {kAdministrator, {FrameType::ListAccounts}},
        {kAdministrator,
         {FrameType::ChangeAccount, encode(AccountChange{AccountChange::Kind::Change, "none", kAnyone})}},
        {kEngineer | kMaintainer | kAdministrator, {FrameType::FetchAudit}},
    };
}

std::vector<Request> bootRequests() {
    using boot::Command;
    const auto claiming = [](Command command) { return Frame{FrameType(command), boot::pack(boot::Request{"token"})}; };
    return {
        {kAnyone, {FrameType(Command::Look)}},
        {kMaintainer, claiming(Command::Look)},
        {kMaintainer, claiming(Command::SaveJournal)},
        {kMaintainer, claiming(Command::FetchPart), false},
        {kMaintainer, claiming(Command::LoadPart), false},
        {kMaintainer, claiming(Command::Start), false},
        {kMaintainer, claiming(Command::Trust)},
        {kMaintainer, claiming(Command::Accept)},
        {kMaintainer, claiming(Command::Stop)},
        {kMaintainer, claiming(Command::Release)},
    };
}

void tryAll(const client::Target& target, Roles roles, const std::vector<Request>& requests) {
    RawClient client(target, true);
    QVERIFY(!client.failure);
    const auto outcome = [&](FrameType type) {
        return target.user + ", request " + std::to_string(int(type)) + ": " +
               client.failure.value_or(Failure{{}, msg("done")}).message.english();
    };
    const auto isUnknown = [&] { return client.failure && client.failure->code == Failure::Code::UnknownRequest; };
    for (const auto& [needed, frame, succeeds] : requests) {
        client.ask(frame);
        const bool allowed = needed == kAnyone || (needed & roles) != 0;
        const bool forbidden = client.failure && client.failure->code == Code::Forbidden;
        QVERIFY2(forbidden != allowed && !isUnknown(), outcome(frame.type).c_str());
        QVERIFY2(!client.failure || !allowed || !succeeds, outcome(frame.type).c_str());
    }
    for (int code = 0; code < 256; ++code) {
        if (std::ranges::any_of(requests, [&](const Request& each) { return each.frame.type == FrameType(code); }))
            continue;
        client.ask({FrameType(code)});
        QVERIFY2(isUnknown(), ("it needs a row in this test: " + outcome(FrameType(code))).c_str());
    }
}

void tryAllAsStranger(const client::Target& target, const std::vector<Request>& requests) {
    constexpr int kAtOnce = 32;
    for (int first = 0; first < 256; first += kAtOnce) {
        std::list<RawClient> strangers;
        for (int code = first; code < first + kAtOnce; ++code) {
            const auto known = std::ranges::find(requests, FrameType(code), [](auto& each) { return each.frame.type; });
            const bool fits = known != requests.end() && known->frame.payload.size() <= kMaxPayloadBeforeLogin;
            strangers.emplace_back(target, false).send(serialize(fits ? known->frame : Frame{FrameType(code)}));
        }
        for (RawClient& stranger : strangers) {
            QCOMPARE(stranger.answer(), FrameType::Failed);
            QCOMPARE(stranger.failure->code, Code::Denied);
            QCOMPARE(errorKindOf([&] { stranger.answer(); }), Kind::Unreachable);
        }
    }
}

/// A TCP connection to a loopback port that says these bytes and no more.
os::Descriptor mutter(const client::Target& target, std::string_view bytes) {
    os::Descriptor socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const sockaddr_in address{AF_INET, htons(target.addresses.at(0).port), {htonl(INADDR_LOOPBACK)}, {}};
    if (connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
        os::throwSystemError(msg("cannot connect"));
    }
    ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    return socket;
}

}  // namespace

class RolesTest : public QObject {
    Q_OBJECT

    std::optional<PlantStation> plant_;
    std::map<Roles, client::Target> crew_;

    client::Target server() {
        QFETCH(bool, boot);
        return boot ? bootOf(plant_->target()) : plant_->target();
    }

    static Frame harmless() {
        QFETCH(bool, boot);
        return {boot ? FrameType(boot::Command::Look) : FrameType::Status};
    }

    static void bothServers() {
        QTest::addColumn<bool>("boot");
        QTest::newRow("runtime") << false;
        QTest::newRow("boot program") << true;
    }

private Q_SLOTS:
    void initTestCase() {
        plant_.emplace();
        crew_[kAnyone] = hire(*plant_, "none", kAnyone);
        for (const Roles role : eachOf(kAllRoles))
            crew_[role] = hire(*plant_, std::string("an-") + roleName(role).text, role);
        crew_[kAllRoles] = plant_->target();
    }

    void cleanupTestCase() { plant_.reset(); }

    void nothingWorksWithoutLogin() {
        tryAllAsStranger(plant_->target(), runtimeRequests(*plant_));
        tryAllAsStranger(bootOf(plant_->target()), bootRequests());
        QCOMPARE(plant_->read("heat"), "20.0");
    }

    void everyRequestUnderEveryRole() {
        const auto requests = runtimeRequests(*plant_);
        const UnitStatus before = plant_->client.status();
        for (const auto& [roles, target] : crew_) {
            QCOMPARE(client::Client(target).status().roles, roles);
            tryAll(target, roles, requests);
            tryAll(bootOf(target), roles, bootRequests());
            if (roles == kAnyone) {  // what was forbidden was not done either
                const UnitStatus after = plant_->client.status();
                QVERIFY(after.pid == before.pid && after.events.size() == before.events.size());
                QVERIFY(after.cores.at(0).state == scan::CoreState::Running && after.cores.at(0).forces.empty());
                QCOMPARE(plant_->read("heat"), "20.0");
            }
            // A maintainer has just stopped the runtime, and let it start again.
            EVENTUALLY(!errorKindOf([&] { plant_->client.status(); }));
        }
        const auto trail = client::fetchAuditTrail(plant_->target()).entries;
        const auto isStop = [](const auto& each) {
            return each.user == "an-maintainer" && each.detail.english().starts_with("Stop the system");
        };
        QCOMPARE(std::ranges::count_if(trail, isStop), 1);
        const auto isRefusal = [](const auto& each) {
            return each.user == "none" && each.refusal.english().starts_with("none may not force");
        };
        QCOMPARE(std::ranges::count_if(trail, isRefusal), 1);
    }

    void anOperatorWrites_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("value");
        QTest::addColumn<QString>("refusal");
        const auto row = [](const char* name, const char* value, const char* refusal = "") {
            QTest::addRow("%s=%s", name, value) << name << value << refusal;
        };
        row("go", "TRUE");
        row("way", "Fast");
        row("batch", "'B 17'");
        row("heat", "0.1");
        row("heat", "90.0");
        row("heat", "90.01", "an operator may set Main.heat from 0.1 to 90.0");
        row("heat", "0.0", "from 0.1 to 90.0");
        row("soak", "T#1h");
        row("soak", "T#999ms", "to T#1s or more");
        row("trim[2,1]", "-5");
        row("trim[2,1]", "6", "Main.trim[2,1] from -5 to 5");
        row("trim[2,1].6", "FALSE", "Main.trim[2,1].6 is not marked");
        row("recipes[3].amount", "50");
        row("recipes[3].amount", "51", "from 1 to 50");
        row("recipes[3].most", "99", "Main.recipes[3].most is not marked");
        row("lamp", "TRUE");
        row("horn", "TRUE", "Main.horn is not marked");
        row("gain", "2.0", "Main.gain is not marked");
        row("level.SP", "80.0");
        row("level.SP", "81.0", "from 10.0 to 80.0");
        row("level.MAN_OUT", "40.0");
        row("level.MAN_OUT", "101.0", "from 0.0 to 100.0");
        row("level.AUTO", "TRUE");
        row("level.KP", "9.0", "not marked");
        row("level.SP_MAX", "999.0", "not marked");
        row("free.SP", "5000.0");
        row("inner.SP", "1.0", "not marked");
    }

    void anOperatorWrites() {
        QFETCH(QString, name);
        QFETCH(QString, value);
        QFETCH(QString, refusal);
        const QString before = plant_->read(name.toStdString());
        const std::array wanted{plant_->value(name.toStdString(), value.toStdString())};
        const QString cause = failureOf([&] { client::Client(crew_[kOperator]).write(plant_->identity, wanted); });
        QVERIFY2(refusal.isEmpty() ? cause.isEmpty() : cause.contains(refusal), qPrintable(cause));
        QCOMPARE(plant_->read(name.toStdString()), refusal.isEmpty() ? value : before);
    }

    void anOperatorsOwnClientGetsNoFurther() {
        client::Client client(crew_[kOperator]);
        const auto raw = [&](const char* name, Bytes value, std::uint32_t skip = 0) {
            Range range = plant_->place(name).range;
            range = {range.core, range.offset + skip, std::uint32_t(value.size())};
            // With a good value first: all are written, or none.
            return errorKindOf([&] {
                client.write(plant_->identity, std::array{plant_->value("heat", "55"), Assignment{range, value}});
            });
        };
        QCOMPARE(raw("heat", {0, 0, 0xC0, 0x7F}), Kind::Forbidden);     // NaN
        QCOMPARE(raw("free.SP", {0, 0, 0x80, 0x7F}), Kind::Forbidden);  // infinity
        QCOMPARE(raw("heat", {0x7F}, 3), Kind::Forbidden);
        QCOMPARE(raw("go", {2}), Kind::Forbidden);
        QCOMPARE(raw("share", {11, 0}), Kind::Forbidden);
        QCOMPARE(raw("way", Bytes(plant_->place("way").range.size, 7)), Kind::Forbidden);
        QCOMPARE(raw("batch", Bytes(9, 'x')), Kind::Forbidden);
        QCOMPARE(raw("trim", Bytes(12, 9)), Kind::Forbidden);
        QCOMPARE(raw("recipes[1]", Bytes(4, 1)), Kind::Forbidden);
        QCOMPARE(raw("lamp", {0xFF}), Kind::Forbidden);  // the whole byte
        QVERIFY(plant_->read("heat") != "55.0");

        client::Client(crew_[kEngineer])
            .write(plant_->identity, std::array{plant_->value("recipes[2].most", "70"), plant_->value("heat", "500")});
        client.write(plant_->identity, std::array{plant_->value("recipes[2].amount", "70")});
        QCOMPARE(plant_->read("recipes[2].amount"), "70");
    }

    void frameLimitsAreNamed_data() { bothServers(); }
    void frameLimitsAreNamed() {
        for (const bool loggedIn : {false, true}) {
            RawClient client(server(), loggedIn);
            const std::uint32_t limit = loggedIn ? kMaxPayload : kMaxPayloadBeforeLogin;
            Bytes header = serialize({FrameType::Login, Bytes(limit + 1)});
            header.resize(sizeof(HeaderBytes));
            client.send(header);
            QCOMPARE(client.answer(), FrameType::Failed);
            QVERIFY(QString(client.failure->message.english().c_str())
                        .contains(QString("the limit is %1 bytes").arg(limit)));
        }
    }

    void aBabblerIsSlowedAndLosesNothing_data() { bothServers(); }
    void aBabblerIsSlowedAndLosesNothing() {
        QElapsedTimer timer;
        timer.start();
        RawClient client(server(), true);
        for (int i = 0; i < 2 * accounts::kRequestsPerSecond; ++i) QCOMPARE(client.ask(harmless()), FrameType::Done);
        QVERIFY(timer.elapsed() >= 990);  // the first second's worth is a burst
    }

    void nobodyIsLockedOut_data() { bothServers(); }
    void nobodyIsLockedOut() {
        const client::Target target = server(), pest = target.as("none", passwordOf("none"));
        const Frame request = harmless();
        RawClient early(target, true);

        std::list<os::Descriptor> mute;
        std::list<RawClient> stuck;
        for (std::size_t i = 0; i < accounts::kMostStrangers; ++i) {
            stuck.emplace_back(target, false).send({'B', 'L'});
            for (const char* bytes : {"", "\x16\x03\x01\x20", "GET / HTTP/1.1\r\n\r\n"})
                mute.push_back(mutter(target, bytes));
        }
        std::atomic<int> babbled = 0;
        const std::jthread babbler([&](const std::stop_token& stop) {
            while (!stop.stop_requested()) {
                errorKindOf([&] {
                    for (RawClient client(pest, true); !stop.stop_requested(); ++babbled) client.ask(request);
                });
            }
        });
        // Every place is taken: by clients that stop inside a frame, and by those that never take their answers.
        Bytes half = serialize({request.type, Bytes(1000)}), flood;
        half.resize(500);
        for (int i = 0; i < 500; ++i) std::ranges::copy(serialize(request), std::back_inserter(flood));
        for (std::size_t i = 0; i < accounts::kMostClients; ++i) {
            errorKindOf([&] { stuck.emplace_back(pest, true).send(i % 2 == 0 ? half : flood); });
        }
        EVENTUALLY(babbled > 0);

        QCOMPARE(early.ask(request), FrameType::Done);
        for (const Roles role : eachOf(kAllRoles)) {
            const client::Target& member = crew_[role];
            QCOMPARE(RawClient(target.as(member.user, member.password), true).ask(request), FrameType::Done);
        }
        const int scans = plant_->read("scans").toInt();
        EVENTUALLY(plant_->read("scans").toInt() > scans + 20);
        QCOMPARE(plant_->client.status().cores.at(0).state, scan::CoreState::Running);
        QVERIFY(std::size_t(std::ranges::count_if(stuck, &RawClient::isOpen)) < stuck.size());
    }
};

int main(int argc, char** argv) { return runTest<RolesTest>(argc, argv); }

#include "roles_test.moc"
