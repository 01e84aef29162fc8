// Who gets in: accounts and certificates, as the command line's users meet them.

#include <QFile>
#include <QProcess>
#include <QScopeGuard>
#include <csignal>
#include <filesystem>

#include "monitor/client/trust.h"
#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/server/crowd.h"
#include "runtime/linux/os/files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/system/accounts/crew.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace std::chrono_literals;
using namespace protocol;
using Change = AccountChange::Kind;
using Kind = client::Error::Kind;

namespace {

client::Target unitOf(client::Target target, std::size_t unit) {
    target = target.refreshed();
    target.addresses = {target.addresses.at(unit)};
    target.folder.clear();
    return target;
}

QString namesAt(const client::Target& target) {
    QStringList names;
    errorKindOf([&] {
        for (const Account& each : client::listAccounts(target).accounts) names << each.name.c_str();
    });
    return names.join(' ');
}

void killUnit(const StationFixture& station, const char* name) {
    const unit::Folder folder{station.folder().toStdString() + "/" + name};
    for (const std::string& lock : {folder.bootLock(), folder.runtimeLock()}) {
        const int holder = os::lockHolder(lock);
        QVERIFY(holder > 0);
        kill(holder, SIGKILL);
        EVENTUALLY(os::lockHolder(lock) == 0);
    }
}

}  // namespace

class AccountsTest : public QObject {
    Q_OBJECT

    QTemporaryDir home_;

private Q_SLOTS:
    void initTestCase() { qputenv("XDG_CONFIG_HOME", home_.path().toUtf8()); }

    void anAccountsLife() {
        PlantStation plant;
        const QStringList add{"account", "add", "olga", "--role", "operator"};
        VERIFY_CONTAINS(plant.run(add).err, "BUMPLESS_NEW_PASSWORD");
        qputenv("BUMPLESS_NEW_PASSWORD", "short");
        VERIFY_CONTAINS(plant.run(add).err, "at least 8");
        qputenv("BUMPLESS_NEW_PASSWORD", passwordOf("olga").c_str());
        QCOMPARE(plant.run(add).out, "Added olga\n");
        VERIFY_CONTAINS(plant.run({"account", "add", "OLGA", "--role", "none"}).err, "already");
        VERIFY_CONTAINS(plant.run({"account", "add", "=a b", "--role", "none"}).err, "letters");
        QCOMPARE(plant.run({"account", "add", "x", "--role", "king"}).exitCode, 2);
        VERIFY_CONTAINS(plant.run({"account", "remove", "engineer"}).err, "local station");
        const QString stored = contentOf(plant.folder().toStdString() + "/A/accounts.json").c_str();
        QVERIFY(stored.contains("scrypt") && !stored.contains(passwordOf("olga").c_str()));

        QCOMPARE(runAs(plant, "olga", {"write", "Main.heat=42"}).exitCode, 0);
        VERIFY_CONTAINS(runAs(plant, "olga", {"force", "Main.gain=1"}).err,
                        "olga may not force variables: that needs the role engineer");
        const client::Target olga = plant.target().as("olga", passwordOf("olga"));
        RawClient open(olga, true), openToBoot(bootOf(olga), true);
        QCOMPARE(open.ask({FrameType::ReleaseAll}), FrameType::Failed);
        QCOMPARE(plant.run({"account", "roles", "olga", "--role", "engineer,maintainer"}).exitCode, 0);
        QCOMPARE(open.ask({FrameType::ReleaseAll}), FrameType::Done);
        VERIFY_CONTAINS(plant.run({"account", "list"}).out, "olga      engineer, maintainer");

        VERIFY_CONTAINS(failureOf([&] { client::changePassword(olga, {"not hers", "whatever else"}); }), "wrong");
        qputenv("BUMPLESS_NEW_PASSWORD", "pässwörd two");
        QCOMPARE(runAs(plant, "olga", {"account", "password"}).exitCode, 0);
        open.ask({FrameType::Status});
        VERIFY_CONTAINS(open.failure.value().message.english().c_str(), "new password");
        VERIFY_CONTAINS(runAs(plant, "olga", {"status"}).err, "wrong user name or password");
        QVERIFY(!errorKindOf([&] { client::Client(olga.as("olga", "pässwörd two")).status(); }));

        QCOMPARE(plant.run({"account", "remove", "olga"}).exitCode, 0);
        openToBoot.ask({FrameType(64)});
        VERIFY_CONTAINS(openToBoot.failure.value().message.english().c_str(), "removed");
        qunsetenv("BUMPLESS_NEW_PASSWORD");
    }

    void theFirstAccountCanGoAndComeBack() {
        StationFixture station;
        const client::Target first = unitOf(station.target(), 0);
        VERIFY_CONTAINS(failureOf([&] { client::changeAccount(first, {Change::Remove, "engineer"}); }),
                        "only administrator");
        hire(station, "ada", kAdministrator);
        client::changeAccount(first, {Change::Remove, "engineer"});
        QCOMPARE(errorKindOf([&] { client::Client(first).status(); }), Kind::Denied);
        // Older system software, after a rollback, must not find it either.
        QVERIFY(unit::load<unit::Settings>(station.folder().toStdString() + "/A/unit.json")->users.empty());
        station.stop();
        QVERIFY(QFile::remove(station.folder() + "/credentials.json"));
        station.start();
        QCOMPARE(namesAt(station.target()), "ada engineer");
    }

    void bothUnitsHaveTheSameAccounts() {
        StationFixture pair(station::Kind::Pair);
        const client::Target ann = hire(pair, "ann", kMaintainer);
        for (const std::size_t unit : {0, 1}) {
            QCOMPARE(namesAt(unitOf(pair.target(), unit)), "ann engineer");
            QCOMPARE(RawClient(bootOf(unitOf(ann, unit)), true).ask({FrameType(64)}), FrameType::Done);
        }
        client::Client(ann).switchOver();

        // One unit misses a removal, and the other an account that is added in the folder.
        killUnit(pair, "B");
        EVENTUALLY(client::Client(pair.target()).status().inControl());
        VERIFY_CONTAINS(pair.run({"account", "remove", "ann"}).err, "does not have these accounts yet");
        VERIFY_CONTAINS(pair.run({"audit"}).err, "may be incomplete: unit B");
        qputenv("BUMPLESS_NEW_PASSWORD", passwordOf("bob").c_str());
        QCOMPARE(runBumpless({"account", "add", "bob", "--role", "none", "--unit", pair.folder() + "/B"}).exitCode, 0);
        qunsetenv("BUMPLESS_NEW_PASSWORD");
        pair.start();
        for (const std::size_t unit : {0, 1}) {
            BECOMES(namesAt(unitOf(pair.target(), unit)), "bob engineer");
        }
        EVENTUALLY(!client::listAccounts(pair.target()).partnerBehind);
        const QString trail = pair.run({"audit", "--csv"}).out;
        VERIFY_CONTAINS(trail, ",ann,127.0.0.1,switchover,");
        VERIFY_CONTAINS(trail, ",B,uid ");
    }

    void guessingIsThrottled() {
        const StationFixture station;
        const client::Target ann = hire(station, "ann", kOperator), bob = hire(station, "bob", kOperator);
        const auto attempt = [](const client::Target& target) {
            return failureOf([&] { client::Client(target).status(); });
        };
        client::Client open(ann);
        open.status();
        for (int i = 0; i < 6; ++i) VERIFY_CONTAINS(attempt(bob.as("bob", "an outdated one")), "wrong user name");
        QCOMPARE(attempt(bob), "");
        for (const std::string name : {"engineer", "nobody", "ann"}) {
            int guesses = 0;
            while (!attempt(ann.as(name, "guess " + std::to_string(guesses))).contains("too many"))
                QVERIFY(++guesses < 9);
            QVERIFY(guesses > accounts::Throttle::kFreeFailures);
            QCOMPARE(attempt(station.target()), "");
        }
        QCOMPARE(attempt(bob), "");
        open.status();
        BECOMES(attempt(ann), "");
        const QString trail = station.run({"audit"}).out;
        QVERIFY(trail.contains("wrong password") && trail.contains("unknown name") && !trail.contains("nobody"));
    }

    void theWaitGrowsAndPasses() {
        accounts::Throttle throttle;
        accounts::Throttle::Time now;
        const accounts::Throttle::Origin origin{"ann", "here"};
        for (const int expected : {0, 0, 0, 2, 4, 8, 16, 32, 60, 60}) {
            throttle.fail(origin, {}, true, now);
            QCOMPARE(throttle.wait(origin, now).count(), expected);
        }
        QCOMPARE(throttle.wait({"ann", "there"}, now), 0s);
        for (std::size_t i = 0; i <= accounts::Throttle::kMostOrigins; ++i)
            throttle.fail({std::to_string(i), "here"}, {}, false, now + 1s);
        QCOMPARE(throttle.wait(origin, now + 1s), 59s);
        throttle.fail(origin, {}, true, now += 16min);
        QCOMPARE(throttle.wait(origin, now), 0s);
    }

    void whoGivesWay() {
        using Stage = accounts::Standing::Stage;
        const accounts::Clock::time_point now(1h);
        std::vector<accounts::Standing> all(accounts::kMostStrangers, {Stage::Talking, "crowd", "pest", now});
        all[0] = {Stage::Silent, "alone", "ann", now - 9s};
        all[1].stage = all.back().stage = Stage::Silent;
        QCOMPARE(accounts::strangerToDrop(all, now), 1);
        all[1].stage = Stage::BeingChecked;
        QCOMPARE(accounts::strangerToDrop(all, now), 2);

        for (accounts::Standing& each : all) each.stage = Stage::Busy;
        QCOMPARE(accounts::clientToDrop(all, "ann", now), 1);
        all[0].stage = Stage::Idle;
        QVERIFY(!accounts::clientToDrop(all, "pest", now));
        all[7] = {Stage::Idle, "crowd", "pest", now - 5s};
        QCOMPARE(accounts::clientToDrop(all, "pest", now), 7);
    }

    void theCertificateIsPinnedOnFirstContact() {
        StationFixture station;
        const client::Target before = station.target();
        const QString address = before.addresses.at(0).text().c_str();
        const QStringList status{"status", "--to", address, "--user", "engineer"};
        qputenv("BUMPLESS_PASSWORD", before.password.c_str());
        const CommandResult first = runBumpless(status);
        QCOMPARE(first.exitCode, 0);
        VERIFY_CONTAINS(first.err, before.fingerprint.c_str());
        QCOMPARE(runBumpless(status).err, "");

        station.stop();
        QVERIFY(QFile::remove(station.folder() + "/credentials.json"));
        const std::string settingsFile = station.folder().toStdString() + "/A/unit.json";
        auto settings = unit::load<unit::Settings>(settingsFile).value();
        settings.listen.port = before.addresses.at(0).port;
        unit::save(settingsFile, settings);
        station.start();
        const client::Target after = station.target();
        const CommandResult stopped = runBumpless(status);
        QCOMPARE(stopped.exitCode, 1);
        for (const std::string& part : {before.fingerprint, after.fingerprint})
            VERIFY_CONTAINS(stopped.err, part.c_str());
        VERIFY_CONTAINS(stopped.err, "bumpless trust add");
        QVERIFY(!station.run({"audit"}).out.contains("login"));  // the old password was not sent

        qputenv("BUMPLESS_PASSWORD", after.password.c_str());
        QCOMPARE(runBumpless(status + QStringList{"--fingerprint", after.fingerprint.c_str()}).exitCode, 0);
        QCOMPARE(runBumpless({"trust", "add", address, "--fingerprint", "abc"}).exitCode, 1);
        QCOMPARE(runBumpless({"trust", "add", address, "--fingerprint", after.fingerprint.c_str()}).exitCode, 0);
        QCOMPARE(runBumpless(status).exitCode, 0);
        QCOMPARE(runBumpless({"trust", "forget", address}).exitCode, 0);
        QVERIFY(client::pins().empty());
    }

    void noAccountMeansLoopbackOnly() {
        if (QProcess::execute("unshare", {"-rn", "ip", "link", "set", "lo", "up"}) != 0) {
            QSKIP("this system allows no network namespace of the test's own");
        }
        const QTemporaryDir root;
        station::create(root.filePath("s").toStdString(), station::Kind::Single);
        const unit::Folder folder{root.filePath("s/A").toStdString()};
        auto settings = unit::load<unit::Settings>(folder.settings()).value();
        settings.users.clear();
        settings.listen.hostName = "0.0.0.0";
        unit::save(folder.settings(), settings);
        QProcess boot;
        boot.start("unshare", {"-rn", "sh", "-c", "ip link set lo up && exec \"$0\" \"$1\"",
                               programPath("bumpless-boot"), folder.path.c_str()});
        const auto end = qScopeGuard([&] {
            boot.terminate();
            boot.waitForFinished();
        });
        EVENTUALLY(os::lockHolder(folder.runtimeLock()) != 0);
        const auto listeners = [&] {
            QStringList addresses;
            const QString table = contentOf("/proc/" + std::to_string(boot.processId()) + "/net/tcp").c_str();
            for (const QString& line : table.split('\n')) {
                const QStringList fields = line.split(' ', Qt::SkipEmptyParts);
                if (fields.value(3) == "0A") addresses << fields[1].section(':', 0, 0);
            }
            return addresses.join(' ');
        };
        BECOMES(listeners(), "0100007F 0100007F");
        accounts::Accounts(folder, {}).change({Change::Add, "ada", kAdministrator, passwordOf("ada")}, "the test");
        BECOMES(listeners(), "00000000 00000000");
    }

    void hashesCrossThePairsLinkEncrypted() {
        Bytes message = accounts::encrypt("a hash", "the pair's key");
        QVERIFY(os::asText(message).find("a hash") == std::string::npos);
        QVERIFY(accounts::decrypt(message, "the pair's key") == "a hash");
        QVERIFY(!accounts::decrypt(message, "another key"));
        message.back() ^= 1;
        QVERIFY(!accounts::decrypt(message, "the pair's key"));
    }
};

QTEST_GUILESS_MAIN(AccountsTest)
#include "accounts_test.moc"
