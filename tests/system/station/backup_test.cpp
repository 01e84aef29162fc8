// A station is rebuilt from its backup.

#include <QFile>

#include "runtime/core/protocol/access.h"
#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/pair_rig.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

constexpr const char* kPassword = "a long enough password";

void addAccount(const client::Target& target, const std::string& name, protocol::Roles roles) {
    client::Client(target).request(protocol::FrameType::ChangeAccount,
                                   protocol::encode(protocol::AccountChange{{}, name, roles, kPassword}));
}

}  // namespace

class BackupTest : public QObject {
    Q_OBJECT

    Plant plant_;
    StationFixture lost_;
    QString file_;

private Q_SLOTS:
    void initTestCase() {
        client::Client client(lost_.target());
        client.download(
            counterProgram(plant_.address(), PairRig::kCycleMs, "VAR RETAIN batches : INT; END_VAR").image());
        Variables(client).write("P.batches", "4711");
        addAccount(lost_.target(), "shift", protocol::kMaintainer | protocol::kEngineer);
        file_ = lost_.writeFile("north.backup", "");  // which anyone may read
        VERIFY_RESULT(lost_.run({"backup", "-o", file_}), 0, "as safe as a password");
        QVERIFY(plant_.awaitMore(3));
        QCOMPARE(flawIn(plant_.received(), 0).c_str(), "");
    }

    void onlyItsOwnerMayReadTheFile() { QCOMPARE(QFile::permissions(file_) & 0x77, 0); }

    void theKeysNeedAnAdministrator() {
        client::Client shift(lost_.target().as("shift", kPassword));
        for (const auto request : {protocol::FrameType::FetchIdentity, protocol::FrameType::AssumeIdentity})
            VERIFY_CONTAINS(failureOf([&] { shift.request(request); }), "needs the role administrator");
    }

    void aStationWithAnApplicationIsLeftAlone() {
        VERIFY_RESULT(lost_.run({"recover", file_}), 1, "goes only onto a blank station");
        VERIFY_CONTAINS(failureOf([&] { client::Client(lost_.target()).request(protocol::FrameType::AssumeIdentity); }),
                        "has an application");
    }

    void aBadFileChangesNothing() {
        const StationFixture blank;
        const std::string whole = contentOf(file_), fingerprint = blank.target().fingerprint;
        std::string newer = whole;
        ++newer[8];
        VERIFY_RESULT(blank.run({"recover", blank.writeFile("cut", whole.substr(0, whole.size() - 1))}), 1,
                      "damaged or incomplete");
        VERIFY_RESULT(blank.run({"recover", blank.writeFile("newer", newer)}), 1, "newer version");
        VERIFY_RESULT(blank.run({"recover", blank.writeFile("empty", "")}), 1, "is not a backup");
        VERIFY_RESULT(blank.run({"recover", file_ + "s"}), 1, "cannot read");
        VERIFY_RESULT(blank.run({"backup", "-o", blank.folder()}), 1, "not an ordinary file");
        QCOMPARE(client::Client(blank.target()).status().applicationId, 0U);
        QCOMPARE(blank.target().fingerprint, fingerprint);
    }

    void aBackupReplacesOnlyAnEarlierOneOfItsStation() {
        const QString notes = lost_.writeFile("notes.txt", "keep me");
        VERIFY_RESULT(lost_.run({"backup", "-o", notes}), 1, "is not a backup of a station, so it is not replaced");
        QCOMPARE(contentOf(notes), "keep me");
        const std::string before = contentOf(file_);
        const StationFixture other;
        VERIFY_RESULT(other.run({"backup", "-o", file_}), 1, "the station has none");
        VERIFY_RESULT(other.run({"download", sourcePath("resources/examples/pulse-counter")}), 0, "");
        VERIFY_RESULT(other.run({"backup", "-o", file_}), 1, "is a backup of another station");
        QCOMPARE(contentOf(file_), before);
        VERIFY_RESULT(lost_.run({"backup", "-o", file_}), 0, "Saved");
    }

    void aBlankPairBecomesTheStation() {
        const client::Target before = lost_.target();
        const std::string signingKey = contentOf(boot::signingKeyFile(before.folder));
        lost_.stop();
        PairRig pair;
        pair.station.stop();
        pair.edit("B", [](unit::Settings& settings) { settings.watchdogMs = 9000; });
        pair.station.start();
        addAccount(pair.station.target(), "shift", protocol::kOperator);
        VERIFY_RESULT(pair.station.run({"recover", file_}), 0, "Unit B keeps watchdog_ms in its unit.json at 9000");
        QVERIFY(plant_.awaitMore(3));

        for (const char* name : {"A", "B"}) {
            client::Target unit = pair.only(name).as("shift", kPassword);
            unit.fingerprint = before.fingerprint;
            EVENTUALLY(client::Client(unit).status().synchronized);
            QVERIFY(client::Client(unit).status().allows(protocol::kMaintainer));
            VERIFY_CONTAINS(contentOf(boot::trustedKeysFile(pair.folderOf(name))).c_str(),
                            boot::publicKeyOf(signingKey).c_str());
        }
        QCOMPARE(contentOf(boot::signingKeyFile(pair.station.target().folder)), signingKey);
        pair.station.stop();
        pair.station.start();
        VERIFY_RESULT(pair.station.run({"read", "P.batches"}), 0, "4711");
    }
};

int main(int argc, char** argv) { return runTest<BackupTest>(argc, argv); }
#include "backup_test.moc"
