// Packages, checks and the procedure, through the command line on a real pair.

#include <QDir>
#include <QTest>
#include <filesystem>

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/upgrade_rig.h"
#include "upgrade/procedure/station_connection.h"

using namespace bumpless;
using namespace bumpless::test;
using upgrade::Outcome;
using upgrade::Step;

namespace {

std::vector<std::string> both(const std::string& executable) { return {2, boot::sha256(executable)}; }

/// The installed runtime, saying of itself that it speaks other formats.
std::string withFormats(const std::function<void(boot::Formats&)>& change) {
    std::string executable = UpgradeRig::installedRuntime();
    boot::Formats formats = boot::formatsIn(executable).value();
    change(formats);
    return executable.replace(executable.find(boot::formatsTag()) + boot::formatsTag().size(), sizeof formats,
                              reinterpret_cast<const char*>(&formats), sizeof formats);
}

/// The installed runtime, linked to the C library's cosine where it means the sine.
std::string miscalculating() {
    std::string executable = UpgradeRig::installedRuntime();
    const std::string sine("sin\0", 4);
    for (std::size_t at = 0; (at = executable.find(sine, at)) != std::string::npos;) executable.replace(at, 3, "cos");
    return executable;
}

}  // namespace

class UpgradeTest : public QObject {
    Q_OBJECT

    std::optional<UpgradeRig> rig_;
    std::size_t first_ = 0;

    CommandResult check(const QString& package) { return rig_->station.run({"upgrade", package, "--check"}); }
    CommandResult upgradeTo(const QString& package) { return rig_->station.run({"upgrade", package, "--yes"}); }
    std::string signingKey() const { return boot::signingKeyFile(rig_->station.folder().toStdString()); }

private slots:
    void init() {
        if (!rig_) rig_.emplace();
        first_ = rig_->plant.count();
    }

    /// Whatever a test did, the plant noticed nothing and the pair is as it was.
    void cleanup() {
        if (QTest::currentTestFailed()) rig_.reset();
        if (!rig_) return;
        QVERIFY(!rig_->settle().openJournal());
        QCOMPARE(rig_->bumpsSince(first_), "");
        QCOMPARE(rig_->runningHashes(), both(UpgradeRig::installedRuntime()));
    }

    void cleanupTestCase() { rig_.reset(); }

    void upgradesAndRollsBack() {
        const QString binary =
            rig_->station.writeFile("runtime", QByteArray::fromStdString(UpgradeRig::runtimeBuild("two")));
        const QString package = binary + ".package", report = binary + ".txt";
        VERIFY_RESULT(runBumpless({"package", binary, "--version", "2.0", "--key", signingKey().c_str(), "-o", package,
                                   "--notes", rig_->station.writeFile("notes", "Quicker.")}),
                      0, "version 2.0");
        VERIFY_RESULT(rig_->station.run({"rollback", "--yes"}), 1, "no earlier software");
        VERIFY_RESULT(check(package), 0, "7. No other work: passed");
        VERIFY_RESULT(rig_->station.run({"upgrade", package}), 1, "there was no answer");
        QVERIFY(!rig_->look().journal);

        VERIFY_RESULT(rig_->station.run({"upgrade", package, "--yes", "--report", report}), 0,
                      "scans gave the same results");
        QCOMPARE(rig_->runningHashes(), both(UpgradeRig::runtimeBuild("two")));
        QCOMPARE(rig_->station.run({"status", "--json"}).out.count("\"2.0\""), 2);
        const QString text = contentOf(report).c_str();
        for (const char* part : {"upgrade: completed", "engineer (", "To:       2.0", "Hold: ", "6. Bring", "Quicker."})
            QVERIFY2(text.contains(part), part);
        VERIFY_RESULT(check(package), 1, "running already");

        // Both slots take their turn, and a rollback goes one version back.
        VERIFY_RESULT(upgradeTo(rig_->package("3.0")), 0, "Both units run version 3.0");
        VERIFY_RESULT(rig_->station.run({"rollback", "--yes"}), 0, "Both units run version 2.0");
        QCOMPARE(rig_->runningHashes(), both(UpgradeRig::runtimeBuild("two")));
        VERIFY_RESULT(rig_->station.run({"rollback", "--yes"}), 1, "no earlier software");
        QCOMPARE(rig_->bumpsSince(first_), "");

        // It lasts, but only while the signature holds.
        rig_->station.stop();
        os::replaceFile(rig_->unitFile("A", "slot1/bumpless-runtime"), "#!/bin/sh\n");
        std::string damaged = contentOf(rig_->unitFile("B", "slot1/package"));
        damaged.back() ^= 1;
        os::replaceFile(rig_->unitFile("B", "slot1/package"), damaged);
        rig_->station.start();
        QCOMPARE(rig_->runningHashes(), (std::vector{boot::sha256(UpgradeRig::runtimeBuild("two")),
                                                     boot::sha256(UpgradeRig::installedRuntime())}));
        rig_.reset();
    }

    void worksByAddress() {
        const client::Target local = rig_->station.target();
        const QString addresses = (local.addresses.at(0).text() + "," + local.addresses.at(1).text()).c_str();
        qputenv("BUMPLESS_PASSWORD", local.password.c_str());
        const QStringList to{"--yes", "--user", local.user.c_str(), "--fingerprint", local.fingerprint.c_str(), "--to"};
        const QString package = rig_->package("2.0");
        VERIFY_RESULT(runBumpless(QStringList{"upgrade", package} + to << addresses.section(',', 0, 0)), 1,
                      "does not name both units");
        VERIFY_RESULT(runBumpless(QStringList{"upgrade", package} + to << addresses), 0, "Both units run version 2.0");
        VERIFY_RESULT(runBumpless(QStringList{"rollback"} + to << addresses), 0, "Both units run");
    }

    void worksWhileNothingRuns() {
        const StationFixture idle(station::Kind::Pair);
        const std::string key = contentOf(boot::signingKeyFile(idle.folder().toStdString()));
        const auto upgradeIdle = [&](const char* version) {
            return idle.run({"upgrade", rig_->package(version, UpgradeRig::runtimeBuild(version), key), "--yes"});
        };
        VERIFY_RESULT(upgradeIdle("2.0"), 0, "no scans to compare");
        VERIFY_RESULT(
            idle.run({"download", idle.writeFile("idle.st", "PROGRAM P VAR n : INT; END_VAR n := n + 1; END_PROGRAM")}),
            0, "");
        VERIFY_RESULT(idle.run({"stop"}), 0, "");
        const QString before = idle.run({"read", "P.n"}).out;
        VERIFY_RESULT(upgradeIdle("3.0"), 0, "no scans to compare");
        VERIFY_RESULT(idle.run({"status", "--json"}), 0, "stopped");
        QCOMPARE(idle.run({"read", "P.n"}).out, before);
    }

    void packageRefusesBadInput() {
        const QString text = rig_->station.writeFile("text", "words"), runtime = programPath("bumpless-runtime"),
                      key = signingKey().c_str();
        const auto package = [&](const QString& binary, const QString& version, const QString& signer,
                                 const QString& output) {
            return runBumpless({"package", binary, "--version", version, "--key", signer, "-o", output});
        };
        VERIFY_RESULT(package(text, "1", key, text + ".out"), 1, "not a Linux executable");
        VERIFY_RESULT(package(runtime, "1 2", key, text + ".out"), 1, "a version has");
        VERIFY_RESULT(package(runtime, "1", rig_->unitFile("A", "key.pem").c_str(), text + ".out"), 1,
                      "not an Ed25519 private key");
        VERIFY_RESULT(package(runtime, "1", key, key), 2, "would replace");
        QVERIFY(!QFile::exists(text + ".out"));
    }

    void noChangeToAPackageGoesUnnoticed() {
        const std::string script = "#!/bin/sh\n", bytes = boot::makePackage(boot::describeExecutable(script, "1"),
                                                                            script, boot::makeSigningKey());
        QCOMPARE(boot::Package(bytes).executable(), script);
        for (std::size_t at = 0; at < bytes.size(); ++at) {
            std::string changed = bytes;
            changed[at] ^= 1;
            QVERIFY_THROWS_EXCEPTION(std::runtime_error, boot::Package{changed});
            QVERIFY_THROWS_EXCEPTION(std::runtime_error, boot::Package{bytes.substr(0, at)});
        }
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, boot::Package{bytes + "x"});
    }

    void aSingleUnitFailsTheFirstCheck() {
        VERIFY_RESULT(StationFixture().run({"upgrade", rig_->package("2.0"), "--yes"}), 1,
                      "Redundant pair: Unit A is a single controller");
    }

    void aDeadBootProgramFailsTheSecond() {
        rig_->kill("B", "boot.lock");
        VERIFY_RESULT(upgradeTo(rig_->package("2.0")), 1, "Boot programs: The boot program of unit B does not answer");
        rig_->station.start();
    }

    void softwareWithoutSupportFailsTheThird() {
        const QTemporaryDir root;
        const std::string folder = root.filePath("station").toStdString(),
                          runtime = root.filePath("bumpless-runtime").toStdString();
        QVERIFY(QFile::copy(programPath("bumpless-boot"), root.filePath("bumpless-boot")));
        os::replaceFile(runtime, withFormats([](boot::Formats& formats) { formats.upgrade = 0; }));
        std::filesystem::permissions(runtime, std::filesystem::perms::owner_all);
        const auto stop = qScopeGuard([&] { station::stop(folder); });
        station::start(folder, root.path().toStdString(), station::Kind::Pair);
        VERIFY_RESULT(runBumpless({"upgrade", rig_->package("2.0"), "--check", "--to", folder.c_str()}), 1,
                      "Running system software: Version");
    }

    void aDeadStandbyFailsTheFourth() {
        const std::string standby = rig_->look().standby()->name;
        for (const char* lock : {"boot.lock", "runtime.lock"}) rig_->kill(standby, lock);
        VERIFY_RESULT(upgradeTo(rig_->package("2.0")), 1, "Online and synchronized: ");
        rig_->station.start();
    }

    void tooLittleRoomFailsTheFifth() {
        const QString package = rig_->package("2.0");
        const std::uint64_t free = std::filesystem::space(rig_->station.folder().toStdString()).available;
        const std::uint64_t reported = rig_->look().units.at(1).boot->freeStorage;
        QVERIFY(reported > free / 2 && reported < free * 2);
        for (const std::string what : {"memory", "storage"}) {
            rig_->setBootOptions("B", "{\"keep_free_" + what + "_mb\": 4000000000}");
            VERIFY_RESULT(upgradeTo(package), 1, ("Unit B has 0 MiB of " + what).c_str());
        }
        rig_->setBootOptions("B", "{}");
    }

    void anUnfitPackageFailsTheSixth() {
        const QString whole = rig_->package("2.0");
        QVERIFY(QFile::resize(whole, QFileInfo(whole).size() - 1));
        VERIFY_RESULT(upgradeTo(whole), 1, "cut short");
        VERIFY_RESULT(upgradeTo(whole + ".none"), 1, "No such file");
        VERIFY_RESULT(upgradeTo(rig_->package("2.0", UpgradeRig::runtimeBuild("2"), boot::makeSigningKey())), 1,
                      "does not trust key");
        std::string foreign = UpgradeRig::installedRuntime();
        foreign[18] = 40;  // e_machine
        VERIFY_RESULT(upgradeTo(rig_->package("2.0", foreign)), 1, "is for arm");
        VERIFY_RESULT(upgradeTo(rig_->package("2.0", withFormats([](auto& formats) { formats.newestImage = 1; }))), 1,
                      "cannot read the application");
        VERIFY_RESULT(upgradeTo(rig_->package("2.0", withFormats([](auto& formats) { ++formats.state; }))), 1,
                      "takes state in format");
    }

    void otherWorkFailsTheSeventh() {
        const QString package = rig_->package("2.0");
        VERIFY_RESULT(rig_->station.run({"force", "Control.level=5000"}), 0, "");
        VERIFY_RESULT(check(package), 0, "No other work: warning");
        VERIFY_RESULT(rig_->station.run({"release", "Control.level"}), 0, "");
        {
            client::Client downloader(rig_->station.target());
            downloader.request(protocol::FrameType::DownloadPart,
                               protocol::encode(protocol::ImagePart{0, 100, 0, {1}}));
            VERIFY_RESULT(check(package), 1, "A download is under way");
        }
        {
            upgrade::Procedure other(rig_->station.target());
            other.aimAt(upgrade::Goal::ofPackage(package.toStdString()));
            await("the download is given up", [&] { return firstFailure(other.check()) == nullptr; });
            QVERIFY(other.perform(Step::Confirm));
            VERIFY_RESULT(upgradeTo(package), 1, "is at work on an upgrade");
            VERIFY_RESULT(rig_->station.run({"rollback", "--yes"}), 1, "is at work on an upgrade");
            VERIFY_RESULT(rig_->station.run({"download", rig_->project}), 1, "upgrade");
        }
        rig_->settle();
        VERIFY_RESULT(upgradeTo(rig_->package("3.0")), 1, "The upgrade to 2.0 is unfinished");
        VERIFY_RESULT(rig_->station.run({"rollback", "--yes"}), 0, "stays in control");
    }

    void whatChangesIsCheckedAgainBeforeAStep() {
        upgrade::Procedure procedure(rig_->station.target());
        procedure.aimAt(upgrade::Goal::ofPackage(rig_->package("2.0").toStdString()));
        QVERIFY(procedure.perform(Step::Confirm));
        const std::string file = rig_->unitFile("A", "trusted.pem"), keys = contentOf(file);
        os::replaceFile(file, "");
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, procedure.perform(Step::StopStandby));
        QVERIFY(procedure.look().redundant());
        os::replaceFile(file, keys);
        QVERIFY(!procedure.perform(Step::HandOver));
        procedure.cancel();
    }

    void theBootProgramTrustsNoWorkstation() {
        client::Target stranger = rig_->station.target();
        stranger.password = "wrong";
        QVERIFY_THROWS_EXCEPTION(client::Error, upgrade::StationConnection(stranger, "").look());

        upgrade::StationConnection connection(rig_->station.target(), "the test");
        const upgrade::StationView view = connection.look();
        const std::size_t standby = view.standby() - view.units.data();
        QVERIFY_THROWS_EXCEPTION(client::Error, connection.ask(standby, boot::Command::Stop));
        connection.claim();
        connection.ask(standby, boot::Command::Stop);
        const auto foreign = upgrade::Goal::ofPackage(
            rig_->package("9", UpgradeRig::runtimeBuild("9"), boot::makeSigningKey()).toStdString());
        QVERIFY_THROWS_EXCEPTION(client::Error, connection.load(standby, foreign.package->bytes(), [](double) {}));
        QVERIFY_THROWS_EXCEPTION(client::Error,
                                 connection.ask(standby, boot::Command::Start, {.software = *foreign.to}));
    }

    void unfitSoftwareIsTakenBack_data() {
        QTest::addColumn<QByteArray>("executable");
        QTest::addColumn<QString>("cause");
        QTest::newRow("exits") << QByteArray("#!/bin/sh\nexit 2\n") << "version 2.0 ended (status 2)";
        QTest::newRow("cannot run") << QByteArray("#!/no/such/shell\n") << "version 2.0 could not be started";
        QTest::newRow("hangs") << QByteArray("#!/bin/sh\nexec sleep 100\n") << "version 2.0 did not become ready";
        QTest::newRow("differs") << QByteArray::fromStdString(miscalculating())
                                 << "version 2.0 computes another value for Core1.Control.";
    }

    void unfitSoftwareIsTakenBack() {
        QFETCH(QByteArray, executable);
        QFETCH(QString, cause);
        const std::string standby = rig_->look().standby()->name;
        const bool hangs = cause.contains("ready");
        if (hangs) rig_->setBootOptions(standby, "{\"ready_ms\": 300}");
        VERIFY_RESULT(upgradeTo(rig_->package("2.0", executable.toStdString())), 1, cause);
        const upgrade::StationView after = rig_->look();
        QCOMPARE(after.journal->outcome, Outcome::Failed);
        QVERIFY(after.redundant() && after.standby()->name == standby);
        if (hangs) rig_->setBootOptions(standby, "{}");
    }
};

int main(int argc, char** argv) { return runTest<UpgradeTest>(argc, argv); }

#include "upgrade_test.moc"
