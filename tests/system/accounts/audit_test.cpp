// The audit trail, and the files that it and the accounts are kept in.

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <filesystem>

#include "runtime/linux/accounts/door.h"
#include "runtime/linux/os/files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/system/accounts/crew.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace protocol;
using Change = AccountChange::Kind;
using Part = accounts::Audit::Part;

namespace {

AuditPage everything(accounts::Audit& audit) {
    AuditPage all;
    do {
        const AuditPage page = audit.fetch({0, all.next});
        all.entries.insert(all.entries.end(), page.entries.begin(), page.entries.end());
        all.problem = joined({all.problem, page.problem}, "");
        all.next = page.next;
    } while (all.next != 0);
    return all;
}

}  // namespace

class AuditTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theTrailSaysWhoDidWhat() {
        PlantStation plant;
        const client::Target olga = hire(plant, "olga", kOperator);
        runAs(plant, "olga", {"write", "Main.level.SP=42.5", "Main.batch='a,\"b'"});
        runAs(plant, "olga", {"write", "Main.heat=99"});
        client::Client(olga).request(FrameType::Acknowledge, encode(Acknowledgement{"=1+1\x1b[2J\xff"}));
        plant.run({"force", "Main.lamp=TRUE"});
        plant.run({"release", "Main.lamp"});
        plant.run({"stop"});
        plant.run({"download", plant.writeFile("next.st", "PROGRAM Main END_PROGRAM"), "--online"});
        const ApplicationId next = plant.client.status().applicationId;
        plant.stop();
        plant.start();

        QStringList lines;
        const QJsonArray entries =
            QJsonDocument::fromJson(plant.run({"audit", "--json"}).out.toUtf8())["entries"].toArray();
        for (const QJsonValue& entry : entries) {
            const QDateTime time = QDateTime::fromString(entry["time"].toString(), Qt::ISODateWithMs);
            QVERIFY(std::abs(time.secsTo(QDateTime::currentDateTimeUtc())) < 600);
            lines << QString("%1 %2: %3|%4")
                         .arg(entry["user"].toString(), entry["action"].toString(), entry["detail"].toString(),
                              entry["refusal"].toString());
        }
        const auto hex = [](ApplicationId id) { return QString::number(id, 16).rightJustified(16, '0'); };
        const QString identity = hex(plant.identity);
        const QStringList expected{
            "engineer download: Cold start of application " + identity + "|",
            "engineer account: Add olga, as operator|",
            "olga write: Main.level.SP := 42.5, Main.batch := 'a,\"b'|",
            "olga write: Main.heat := 99.0|an operator may set Main.heat from 0.1 to 90.0",
            "olga acknowledge: =1+1\x1b[2J\uFFFD|",
            "engineer force: Main.lamp := TRUE|",
            "engineer release: Main.lamp|",
            "engineer run: Stop all cores|",
            "engineer download: Online change from " + identity + " to application " + hex(next) + "|"};
        QCOMPARE(lines, expected);
        const QString csv = plant.run({"audit", "--csv"}).out;
        VERIFY_CONTAINS(csv, ",'=1+1");
        VERIFY_CONTAINS(csv, ",\"Main.level.SP := 42.5, Main.batch := 'a,\"\"b'\",\n");
        QVERIFY(!plant.run({"audit"}).out.contains('\x1b'));
        QCOMPARE(plant
                     .run({"audit", "--csv", "--from", entries[5]["time"].toString(), "--until",
                           entries[7]["time"].toString()})
                     .out.count('\n'),
                 3);
        VERIFY_CONTAINS(runAs(plant, "olga", {"audit"}).err, "may not read the audit trail");
    }

    void aFloodOfWritesPushesNoDownloadOut() {
        const QTemporaryDir root;
        accounts::Audit audit({root.path().toStdString()});
        audit.record(Part::Changes, {0, "ann", "here", "download"});
        const std::string filler(60'000, 'x');
        constexpr int kWrites = 320;
        for (int i = 0; i < kWrites; ++i)
            audit.record(Part::Writes, {0, std::to_string(i), "here", "write", Message::verbatim(filler)});
        const AuditPage all = everything(audit);
        QCOMPARE(all.problem.english(), "");
        QCOMPARE(all.entries.at(0).action, "download");
        const std::size_t kept = all.entries.size() - 1;
        QVERIFY(kept < kWrites &&
                kept * filler.size() > (accounts::Audit::kFilesInPart - 1) * accounts::Audit::kFileSize);
        for (std::size_t i = 1; i <= kept; ++i) QCOMPARE(all.entries[i].user, std::to_string(kWrites - kept + i - 1));
    }

    void storedFilesAreReadOrLeftAlone() {
        const QTemporaryDir root;
        const unit::Folder folder{root.path().toStdString()};
        std::filesystem::copy(sourcePath("tests/system/accounts/format-1").toStdString(), folder.path,
                              std::filesystem::copy_options::recursive);
        accounts::Door door(folder, {});
        QCOMPARE(door.admit({"olga", passwordOf("olga")}, "here").roles, kOperator);
        QCOMPARE(everything(door.audit()).entries.at(0).detail.english(), "Add olga, as operator");

        // Half a line from a power cut, and then files of a later version.
        const std::string trail = folder.path + "/audit/changes-1.jsonl", accounts = folder.path + "/accounts.json";
        os::replaceFile(trail, contentOf(trail) + "{\"time\":17");
        door.audit().record(Part::Changes, {0, "ann", "here", "force"});
        QCOMPARE(everything(door.audit()).entries.back().action, "force");
        VERIFY_CONTAINS(everything(door.audit()).problem.english().c_str(), "damaged entry");
        const std::string newer = "{\"format\":2}\n";
        for (const std::string& file : {trail, accounts}) os::replaceFile(file, newer);
        door.audit().record(Part::Changes, {0, "ann", "here", "release"});
        QCOMPARE(everything(door.audit()).entries.size(), 1);
        VERIFY_CONTAINS(failureOf([&] { door.accounts().change({Change::Remove, "olga"}, "ann"); }), "newer version");
        QVERIFY(os::readFile(trail) == newer && os::readFile(accounts) == newer);
        QVERIFY(door.accounts().find("olga"));

        std::filesystem::create_symlink("/dev/full", folder.path + "/audit/writes-1.jsonl");
        door.audit().record(Part::Writes, {0, "ann", "here", "write"});
        VERIFY_CONTAINS(door.audit().fetch({INT64_MAX}).problem.english().c_str(),
                        "1 of its entries could not be stored");
    }
};

QTEST_GUILESS_MAIN(AuditTest)
#include "audit_test.moc"
