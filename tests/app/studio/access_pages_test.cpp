// Signing in, accounts and the audit trail, in the real window.

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QSignalSpy>

#include "app/studio/accounts/accounts_page.h"
#include "app/studio/accounts/audit_page.h"
#include "monitor/client/trust.h"
#include "monitor/views/alarms/alarm_list.h"
#include "monitor/views/displays/faceplate.h"
#include "monitor/views/displays/operator_view.h"
#include "monitor/views/trends/historian.h"
#include "tests/app/studio/steps.h"
#include "tests/support/files.h"
#include "tests/support/waiting.h"
#include "tests/system/accounts/crew.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QWidget* formNamed(Driver& user, const QString& title) {
    QWidget* found = nullptr;
    await(title, [&] {
        for (QDialog* each : user.window->findChildren<QDialog*>()) {
            if (each->isVisible() && each->windowTitle() == title) found = each;
        }
        return found != nullptr;
    });
    return found;
}

void fill(QWidget* form, const QMap<QString, std::string>& fields, const QString& button) {
    for (const QString& id : fields.keys()) form->findChild<QLineEdit*>(id)->setText(fields[id].c_str());
    Driver::press(form, button);
}

QString rowsOf(const QWidget* page) {
    const QAbstractItemModel* model = page->findChild<QTreeView*>()->model();
    QString text;
    for (int row = 0; row < model->rowCount(); ++row) {
        for (int column = 0; column < model->columnCount(); ++column)
            text += model->index(row, column).data().toString() + "|";
        text += "\n";
    }
    return text;
}

void waitForRow(const QWidget* page, const QString& part) {
    await(part, [&] { return rowsOf(page).contains(part); });
}

void signInAs(Driver& user, const std::string& name, const std::string& password) {
    user.run("signInAs");
    fill(formNamed(user, "Sign in"), {{"user", name}, {"password", password}}, "Sign in");
    waitForStrip(user, "Signed in as " + QString::fromStdString(name));
    waitForStrip(user, "Forces");
}

}  // namespace

class AccessPagesTest : public QObject {
    Q_OBJECT

    QTemporaryDir settings_;

private Q_SLOTS:
    void initTestCase() { qputenv("XDG_CONFIG_HOME", settings_.path().toUtf8()); }

    void firstContactPinsAndAChangeStops() {
        const StationFixture station;
        client::Target target = station.target();
        const std::string address = target.addresses.at(0).text(), fingerprint = target.fingerprint;
        Driver user;
        user.run("address");
        QWidget* form = formNamed(user, "Sign in");
        fill(form, {{"address", address}, {"user", target.user}, {"password", "a guess"}}, "Sign in");
        QWidget* question = formNamed(user, "First contact");
        waitForText(question, fingerprint.substr(0, 8).c_str());
        QVERIFY(client::pins().empty());
        Driver::press(question, "Trust and sign in");
        waitForText(form, "Wrong user name or password");
        QCOMPARE(client::pinnedFingerprint(target), fingerprint);
        fill(form, {{"password", target.password}}, "Sign in");
        waitForStrip(user, "No application");

        user.run("disconnect");
        target.fingerprint.assign(64, 'a');
        client::pin(target);
        user.run("address");
        fill(formNamed(user, "Sign in"), {{"address", address}, {"user", target.user}, {"password", target.password}},
             "Sign in");
        QWidget* stop = formNamed(user, "The certificate has changed");
        Driver::press(stop, "Pin the new certificate");
        waitForText(stop, "not the fingerprint");
        QCOMPARE(user.window->session().state(), Session::State::Offline);
        fill(stop, {{"fingerprint", fingerprint}}, "Pin the new certificate");
        waitForStrip(user, "No application");
    }

    void theControllerDecidesWhoAcknowledges() {
        PlantStation plant;
        Historian historian;
        historian.setSetup(trends::parseSetup(
            R"({"alarms": [{"name": "Running", "variable": "Main.scans", "kind": "high", "limit": 1}]})"));
        historian.record(settings_.filePath("alarms.trends"), plant.target());
        await("the alarm", [&] { return !historian.alarms().empty(); });
        // As when the role was taken away just now.
        historian.setAccount(hire(plant, "max", protocol::kMaintainer), protocol::kOperator);
        QSignalSpy refusals(&historian, &Historian::failed);
        historian.acknowledge(historian.alarms());
        await("the refusal", [&] { return !refusals.isEmpty(); });
        QVERIFY(refusals[0][0].toString().contains("acknowledge alarms"));
        QVERIFY(!historian.alarms()[0].acknowledged);
    }

    void anAdministratorHiresAnOperatorAndReadsWhatSheDid() {
        PlantStation plant;
        const client::Target max = hire(plant, "max", protocol::kMaintainer);
        Driver user;
        writeFile(user.path("plant/project.json"), R"({"format": 1,
            "alarms": [{"name": "Running", "variable": "Main.scans", "kind": "high", "limit": 1}]})");
        user.open(contentOf(sourcePath("tests/system/accounts/plant.st")));
        user.window->session().open(plant.target());
        user.run("accounts");
        QWidget* accounts = user.visible<AccountsPage>();
        waitForRow(accounts, "max|||✓||");
        Driver::press(accounts, "Add account…");
        QWidget* form = formNamed(user, "Add account");
        fill(form, {{"name", "olga"}, {"newPassword", "her first one"}, {"newPasswordAgain", "another"}},
             "Add account");
        waitForText(form, "differ");
        fill(form, {{"newPasswordAgain", "her first one"}}, "Add account");
        waitForRow(accounts, "olga|✓||||");

        signInAs(user, max.user, max.password);
        QCOMPARE(rowsOf(accounts), "");
        for (const char* id : {"download", "onlineChange", "stop", "coldStart"})
            QVERIFY2(!user.window->command(id)->isEnabled(), id);
        QVERIFY(user.window->command("upgrade")->isEnabled());
        user.run("operatorMode");
        auto* alarms = user.visible<OperatorView>()->findChild<AlarmList*>();
        waitForRow(alarms, "Unacknowledged");
        Driver::press(alarms, "Acknowledge all");
        QVERIFY(rowsOf(alarms).contains("Unacknowledged"));
        const auto* locked = user.visible<Faceplate>()->findChild<QLineEdit*>("newSetpoint");
        QVERIFY(!locked->isEnabled() && locked->placeholderText() == "Watching only");

        signInAs(user, "olga", "her first one");
        user.run("changePassword");
        fill(formNamed(user, "Change password"),
             {{"password", "her first one"}, {"newPassword", "her second"}, {"newPasswordAgain", "her second"}},
             "Change password");
        await("the new password", [&] { return user.window->session().target().password == "her second"; });
        QLineEdit* setpoint = nullptr;
        await("a live faceplate", [&] {
            const auto* faceplate = user.window->findChild<Faceplate*>("Main.level");
            setpoint = faceplate ? faceplate->findChild<QLineEdit*>("newSetpoint") : nullptr;
            return setpoint && setpoint->isEnabled();
        });
        Driver::typeInto(setpoint, "55");
        Driver::press(user.visible<QMessageBox>(), "Change setpoint");
        await("the setpoint", [&] { return plant.read("level.SP") == "55.0"; });
        waitForRow(alarms, "Unacknowledged");
        Driver::press(alarms, "Acknowledge all");
        waitForRow(alarms, "Acknowledged");
        user.run("operatorMode");

        signInAs(user, max.user, max.password);
        user.run("audit");
        QWidget* audit = user.visible<AuditPage>();
        waitForRow(audit, "|A|olga|127.0.0.1|Acknowledge|Running|");
        QVERIFY(rowsOf(audit).contains("|engineer|127.0.0.1|Download|"));
        audit->findChild<QLineEdit*>()->setText("LEVEL.sp");
        QCOMPARE(rowsOf(audit).section('|', 1), "A|olga|127.0.0.1|Write|Main.level.SP := 55.0|\n");
        Driver::press(audit, "Export…");
        auto* save = user.visible<QFileDialog>();
        save->findChild<QLineEdit*>()->setText(user.path("trail.csv").c_str());
        static_cast<QDialog*>(save)->accept();
        const QString csv = contentOf(user.path("trail.csv")).c_str();
        QVERIFY2(csv.count('\n') == 2 && csv.endsWith("Z,A,olga,127.0.0.1,write,Main.level.SP := 55.0,\n"),
                 qPrintable(csv));
    }
};

QTEST_MAIN(AccessPagesTest)
#include "access_pages_test.moc"
