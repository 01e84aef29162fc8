#include "app/local_station/station.h"

#include <netinet/in.h>
#include <sys/socket.h>

#include <QTest>
#include <csignal>
#include <filesystem>
#include <future>

#include "monitor/client/client.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/folder.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/raw_client.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace std::chrono_literals;
using Kind = client::Error::Kind;
using protocol::Bytes;
using protocol::FrameType;
using scan::CoreState;
using test::errorKindOf;
using test::RawClient;
using test::StationFixture;

namespace {

QString whyNotStarted(const QString& folder) {
    try {
        station::start(folder.toStdString(), test::programPath("").toStdString());
        station::stop(folder.toStdString());
        return {};
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

Bytes compile(const StationFixture& station, int step) {
    // The comment makes the image, which holds its source, span several parts.
    const QString source =
        station.writeFile("main.st", "PROGRAM Main VAR n : DINT; END_VAR n := n + " + QByteArray::number(step) +
                                         "; END_PROGRAM (*" + QByteArray(600'000, 'x') + "*)");
    test::runBumpless({"build", source, "-o", source + ".image"});
    const std::string image = test::contentOf(source.toStdString() + ".image");
    return {image.begin(), image.end()};
}

/// An empty status while there is no answer.
protocol::UnitStatus statusOf(const StationFixture& station) {
    protocol::UnitStatus status;
    errorKindOf([&] { status = client::Client(station.target()).status(); });
    return status;
}

unit::Folder unitOf(const StationFixture& station) { return {station.folder().toStdString() + "/A"}; }

/// Listens on a loopback port, and never answers.
os::Descriptor occupy(std::uint16_t port) {
    os::Descriptor socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const int yes = 1;
    setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    if (bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) || listen(socket.get(), 8)) {
        os::throwSystemError(msg("cannot listen"));
    }
    return socket;
}

}  // namespace

class StationTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void secretsAreItsOwnAndPrivate() {
        const StationFixture one, other;
        QVERIFY(one.target().password != other.target().password);
        QVERIFY(one.target().fingerprint != other.target().fingerprint);
        QVERIFY(one.target().addresses.at(0).hostName == "127.0.0.1");
        using std::filesystem::perms;
        for (const auto& file : std::filesystem::recursive_directory_iterator(one.folder().toStdString())) {
            QCOMPARE(file.status().permissions() & (perms::group_all | perms::others_all), perms::none);
        }
    }

    void wrongCredentialsAreDenied() {
        const StationFixture station;
        for (const auto field : {&client::Target::user, &client::Target::password, &client::Target::fingerprint}) {
            client::Target target = station.target();
            target.folder.clear();
            target.*field += "0";
            QCOMPARE(errorKindOf([&] { client::Client(target).status(); }), Kind::Denied);
        }
        RawClient stranger(station.target(), false);
        QCOMPARE(stranger.ask({FrameType::Status}), FrameType::Failed);
        QCOMPARE(errorKindOf([&] { stranger.ask({FrameType::Status}); }), Kind::Unreachable);
    }

    void brokenDownloadsLeaveTheOldApplication() {
        StationFixture station;
        client::Client client(station.target());
        QVERIFY(client.fetchImage().empty());
        const Bytes old = compile(station, 1), next = compile(station, 2);
        client.download(old);
        const auto before = client.status();

        Bytes flipped = next;
        flipped[flipped.size() / 2] ^= 1;
        for (const Bytes& broken : {flipped, Bytes(next.begin(), next.end() - 1), Bytes(), Bytes(100, 7)}) {
            QCOMPARE(errorKindOf([&] { client.download(broken); }), Kind::Refused);
        }
        const protocol::ImagePart part{0, std::uint32_t(next.size()), 0, Bytes(next.begin(), next.begin() + 1000)};
        for (const bool commit : {false, true}) {
            RawClient interrupted(station.target(), true);
            QCOMPARE(interrupted.ask({FrameType::DownloadPart, protocol::encode(part)}), FrameType::Done);
            if (commit) QCOMPARE(interrupted.ask({FrameType::DownloadCommit}), FrameType::Failed);
        }
        // A folder in the way stands for a full disk.
        const std::string obstacle = unitOf(station).application() + ".new";
        std::filesystem::create_directory(obstacle);
        QCOMPARE(errorKindOf([&] { client.download(next); }), Kind::Refused);
        std::filesystem::remove(obstacle);

        const auto cycles = client.status().cores.at(0).statistics.cycles;
        EVENTUALLY(client.status().cores.at(0).statistics.cycles > cycles);
        QCOMPARE(client.status().applicationId, before.applicationId);
        station.stop();
        station.start();
        client::Client again(station.target());
        QCOMPARE(again.fetchImage(), old);
        again.download(next);
        QCOMPARE(errorKindOf([&] { again.read(before.applicationId, {}); }), Kind::ApplicationChanged);
    }

    void badRequestsDisturbNobody() {
        const StationFixture station;
        client::Client client(station.target());
        client.download(compile(station, 1));
        const auto before = client.status();
        for (const client::Range& range :
             {client::Range{1, 0, 1}, {0, ~0U, 2}, {0, 1, ~0U}, {0, 0, 1, 8}, {0, 0, 2, 1}}) {
            QCOMPARE(errorKindOf([&] { client.read(before.applicationId, {&range, 1}); }), Kind::Refused);
        }
        const client::Assignment tooLong{{0, 0, 1}, Bytes(9)};
        QCOMPARE(errorKindOf([&] { client.write(before.applicationId, {&tooLong, 1}); }), Kind::Refused);
        QCOMPARE(errorKindOf([&] { client.control(scan::RunCommand{99}); }), Kind::Refused);

        std::vector<std::unique_ptr<RawClient>> idle(80);
        for (auto& stranger : idle) stranger = std::make_unique<RawClient>(station.target(), false);
        RawClient halfway(station.target(), true), deaf(station.target(), true), babbler(station.target(), true);
        halfway.send({'B', 'L', 1});
        for (int i = 0; i < 200; ++i) deaf.send(protocol::serialize({FrameType::FetchPart}));
        QCOMPARE(babbler.ask({FrameType{200}}), FrameType::Failed);
        QCOMPARE(babbler.ask({FrameType::Read, Bytes(50, 0xFF)}), FrameType::Failed);
        QCOMPARE(babbler.ask({FrameType::Status}), FrameType::Done);
        babbler.send({'B', 'L', 1, 22, 0xFF, 0xFF, 0xFF, 0xFF});
        QCOMPARE(babbler.answer(), FrameType::Failed);

        QCOMPARE(statusOf(station).pid, before.pid);
        QCOMPARE(client.status().cores.at(0).state, CoreState::Running);
    }

    void crashedRuntimeComesBackAsItWas() {
        const StationFixture station;
        client::Client(station.target()).download(compile(station, 1));
        for (const CoreState state : {CoreState::Running, CoreState::Stopped}) {
            if (state == CoreState::Stopped) client::Client(station.target()).control(scan::RunCommand::Stop);
            const auto before = client::Client(station.target()).status();
            kill(before.pid, SIGKILL);
            protocol::UnitStatus after;
            EVENTUALLY((after = statusOf(station)).pid != 0 && after.pid != before.pid);
            QCOMPARE(after.bootPid, before.bootPid);
            QCOMPARE(after.applicationId, before.applicationId);
            QCOMPARE(after.cores.at(0).state, state);
        }
    }

    void controlOutlivesTheBootProgram() {
        StationFixture station;
        const auto before = client::Client(station.target()).status();
        QVERIFY(before.bootPid > 0);
        kill(before.bootPid, SIGKILL);
        BECOMES(statusOf(station).bootPid, 0U);
        station.start();
        QCOMPARE(statusOf(station).pid, before.pid);
        station.stop();
        QVERIFY(!station::isRunning(station.folder().toStdString()));
    }

    void movesWhenItsPortIsTaken() {
        StationFixture station;
        const client::Target before = station.target();
        station.stop();
        const auto squatter = occupy(before.addresses.at(0).port);

        QCOMPARE(errorKindOf([&] { client::Client(before, 50ms).status(); }), Kind::Unreachable);
        client::Client waiting(before, 1h);
        auto outcome = std::async(std::launch::async, [&] { return errorKindOf([&] { waiting.status(); }); });
        QCOMPARE(outcome.wait_for(50ms), std::future_status::timeout);
        waiting.cancel();
        QCOMPARE(outcome.get(), Kind::Cancelled);

        station.start();
        QVERIFY(client::Client(before).status().pid > 0);
    }

    void damagedFilesAreReportedAndKept() {
        StationFixture station;
        station.stop();
        const unit::Folder unit = unitOf(station);
        os::replaceFile(unit.application(), "damaged");
        station.start();
        QCOMPARE(client::Client(station.target()).status().applicationId, 0U);
        QVERIFY(os::readFile(unit.application()) == "damaged");
        station.stop();
        os::replaceFile(unit.settings(), R"({"format": 2})");
        QVERIFY(whyNotStarted(station.folder()).contains("newer version"));
        QVERIFY(whyNotStarted(station.folder() + "/..").contains("not a station"));
    }

    void badAddressesAreRefused() {
        for (const char* text : {"", "host", ":1", "host:", "host:0", "host:65536", "host:1x", "host:1,"}) {
            QCOMPARE(errorKindOf([&] { client::Target::fromAddresses(text, "", "", ""); }), Kind::BadTarget);
        }
        QVERIFY(client::Target::fromAddresses("a:1,[::1]:2", "", "", "").addresses.at(1).hostName == "::1");
    }
};

QTEST_GUILESS_MAIN(StationTest)
#include "station_test.moc"
