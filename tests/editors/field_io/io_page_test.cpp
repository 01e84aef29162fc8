#include "editors/field_io/io_page.h"

#include <QComboBox>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLabel>
#include <QProcess>

#include "monitor/views/session.h"
#include "tests/app/studio/driver.h"
#include "tests/support/checks.h"
#include "tests/support/stations/plant_fixture.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

const char* const kProgram =
    "PROGRAM Main VAR echo AT %IW0 : INT; healthy AT %IX9.0 : BOOL; valve AT %QW0 : INT; wanted AT %MW0 : INT := 40; "
    "END_VAR\n"
    "valve := wanted;\nEND_PROGRAM\n";

class Table {
public:
    Table(Driver& user, const char* name) : view_(user.visible<IoPage>()->findChild<QTableView*>(name)) {}

    QString text(int row, const QString& heading) const { return cell(row, heading).data().toString(); }
    int rows() const { return view_->model()->rowCount(); }

    void type(int row, const QString& heading, const QString& keys) const {
        QCoreApplication::processEvents();
        view_->scrollTo(cell(row, heading));
        QTest::mouseClick(view_->viewport(), Qt::LeftButton, {}, view_->visualRect(cell(row, heading)).center());
        QTest::keyClick(view_, Qt::Key_F2);
        Driver::typeInto(view_->indexWidget(cell(row, heading)), keys);
    }

private:
    QModelIndex cell(int row, const QString& heading) const {
        int column = 0;
        while (column < view_->model()->columnCount() && view_->model()->headerData(column, Qt::Horizontal) != heading)
            ++column;
        return view_->model()->index(row, column);
    }

    QTableView* view_;
};

void openPage(Driver& user) {
    user.open(kProgram);
    user.run("fieldIo");
}

/// Each button may have just come into view.
void press(IoPage* page, const QStringList& buttons) {
    for (const QString& button : buttons) {
        QCoreApplication::processEvents();
        Driver::press(page, button);
    }
}

}  // namespace

class IoPageTest : public QObject {
    Q_OBJECT

private slots:
    void editsAreCheckedAndUndone() {
        Driver user;
        openPage(user);
        auto* page = user.visible<IoPage>();
        const auto* problem = page->findChild<QLabel*>("problem");
        press(page, {"Add device", "Add range", "Add range"});
        const Table devices(user, "devices"), map(user, "map");
        devices.type(0, "Device", "<i>rack</i>");
        map.type(0, "At", "%ID1");
        QVERIFY2(problem->isVisible() && problem->text().contains("map[0].count: counts registers"),
                 qPrintable(problem->text()));
        map.type(0, "Count", "4");
        map.type(0, "Word order", "l");
        QVERIFY(!problem->isVisible());
        QCOMPARE(map.text(0, "Meaning"), "Read into %ID1 to %ID2");
        map.type(1, "Fallback", "40000");
        EVENTUALLY(problem->text().contains("does not fit %QW0, which is INT"));
        user.run("undo");
        QCOMPARE(map.text(1, "Fallback"), "0");

        const QJsonValue saved =
            QJsonDocument::fromJson(user.saved("plant/project.json").c_str())["modbus"]["devices"][0];
        QCOMPARE(saved["name"], "<i>rack</i>");
        QCOMPARE(saved["map"][0],
                 QJsonValue(QJsonObject{
                     {"table", "input"}, {"start", 0}, {"count", 4}, {"at", "%ID1"}, {"word_order", "low_first"}}));
        press(page, {"Remove range"});
        QCOMPARE(map.rows(), 1);
        press(page, {"Remove"});
        QVERIFY(!QString(user.saved("plant/project.json").c_str()).contains("modbus"));
    }

    void whatIsEnteredControlsThePlant() {
        std::optional<Plant> plant(std::in_place);
        const StationFixture station;
        Driver user;
        openPage(user);
        auto* page = user.visible<IoPage>();
        press(page, {"Add device", "Add range", "Add range"});
        const Table devices(user, "devices"), map(user, "map");
        devices.type(0, "Address", plant->address().c_str());
        devices.type(0, "Health bit", "%IX9.0");
        map.type(0, "Fallback", "-1");
        map.type(1, "Fallback", "7");
        press(page, {"Add server"});
        const QString serverPort = QString(Plant().address().c_str()).section(':', 1);
        devices.type(1, "Address", "127.0.0.1:" + serverPort);
        user.run("save");
        QCOMPARE(station.run({"download", user.path("plant").c_str()}).err, "");
        user.window->session().open(station.target());
        await("both are online",
              [&] { return devices.text(0, "State") == "online" && devices.text(1, "State") == "online"; });

        const auto inputs = [&] {
            return station.run({"read", "Main.echo", "Main.healthy", "--json"}).out.simplified().remove(' ');
        };
        QCOMPARE(QProcess::execute("mbpoll",
                                   {"-q", "-1", "-0", "-o", "10", "-p", serverPort, "-r", "1024", "127.0.0.1", "55"}),
                 0);
        BECOMES(inputs(), "{\"Main.echo\":55,\"Main.healthy\":true}");
        station.run({"stop"});
        await("the safe value arrives",
              [&] { return plant->count() > 0 && plant->received().back().values.at(0) == 7; });
        station.run({"start"});

        plant.reset();
        await("the failure shows",
              [&] { return devices.text(0, "State") == "failed" && devices.text(0, "Detail").contains("refused"); });
        BECOMES(inputs(), "{\"Main.echo\":-1,\"Main.healthy\":false}");
    }
};

QTEST_MAIN(IoPageTest)
#include "io_page_test.moc"
