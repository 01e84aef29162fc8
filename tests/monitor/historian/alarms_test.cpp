#include <QTemporaryDir>
#include <QTest>
#include <cmath>

#include "monitor/historian/alarms/monitor.h"
#include "monitor/historian/recorder/database.h"
#include "monitor/historian/setup.h"
#include "tests/support/checks.h"
#include "tests/support/samples/scripted_source.h"

using namespace bumpless;
using namespace bumpless::alarms;
using namespace bumpless::test;
using Kind = Definition::Kind;
using State = Alarm::State;

namespace {

/// A letter for each value, a second apart: A while the alarm is active.
QString activity(const Definition& definition, std::initializer_list<double> values) {
    Condition condition;
    QString letters;
    for (const double value : values) {
        condition.step(definition, letters.size() * 1000, value);
        letters += condition.active() ? 'A' : '.';
    }
    return letters;
}

/// Of the alarm at the top of the list.
State stateIn(Monitor& monitor) {
    const auto shown = current(monitor.log().alarms());
    return shown.empty() ? State::Normal : shown[0].state();
}

const Definition kHigh{"Level high", "level", Kind::High, 90, 5, 0, Priority::High, "Close '; DROP TABLE alarms"};

}  // namespace

class AlarmsTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    std::string path_;
    const std::shared_ptr<ScriptedSource> source_ = std::make_shared<ScriptedSource>();
    Time time_ = kStart;

    void level(double value) {
        time_ += 100;
        source_->give(batchOf(layoutOf({"Level"}, 100), time_, time_ + 1, [=](Time, std::size_t) { return value; }));
    }

private Q_SLOTS:
    void init() { path_ = folder_.filePath(QTest::currentTestFunction()).toStdString(); }

    void limitsDeadbandsAndDelays() {
        QCOMPARE(activity(kHigh, {90, 91, 86, NAN, 85, 89}), ".AAA..");
        QCOMPARE(activity({"", "", Kind::Low, 10, 2, 2000}, {9, 9, 11, 9, 9, 9, 11, 12, 9}), ".....AA..");
        QCOMPARE(activity({"", "", Kind::On}, {0, 1, 0}), ".A.");
        QCOMPARE(activity({"", "", Kind::Off, 0, 0, 1000}, {0, 0, 1}), ".A.");
    }

    void statesFollowIsa182() {
        trends::Database database(path_, {source_});
        Monitor monitor(database, {kHigh});
        level(95);
        BECOMES(stateIn(monitor), State::Unacknowledged);
        monitor.log().acknowledge(kHigh.name, time_, "operator", 1);
        QCOMPARE(stateIn(monitor), State::Acknowledged);
        level(50);
        BECOMES(stateIn(monitor), State::Normal);

        level(99);  // for one record only
        const Time seen = time_;
        level(50);
        BECOMES(stateIn(monitor), State::ReturnedUnacknowledged);
        level(97);
        BECOMES(stateIn(monitor), State::Unacknowledged);
        monitor.log().acknowledge(kHigh.name, seen, "operator", 2);
        QCOMPARE(stateIn(monitor), State::Unacknowledged);
        QCOMPARE(monitor.log().alarms().size(), 3U);
        QCOMPARE(monitor.log().alarms()[0].detail.english(), "level = 97, above 90");
        QCOMPARE(database.marks(seen, seen + 1).at(0).text.english(), kHigh.name);

        monitor.setDefinitions({});
        BECOMES(stateIn(monitor), State::ReturnedUnacknowledged);
    }

    void alarmsOutliveTheRecorderAndAreSharedWithFollowers() {
        {
            trends::Database database(path_, {source_});
            Monitor monitor(database, {kHigh});
            level(95);
            BECOMES(stateIn(monitor), State::Unacknowledged);
        }
        trends::Database database(path_, {source_}), followed(path_);
        Monitor monitor(database, {kHigh}), follower(followed, {});
        level(96);
        BECOMES(stateIn(follower), State::Unacknowledged);
        follower.log().acknowledge(kHigh.name, time_, "remote", 5);
        BECOMES(stateIn(monitor), State::Acknowledged);
        level(0);
        BECOMES(stateIn(follower), State::Normal);
        const auto all = follower.log().alarms();
        QCOMPARE(all.size(), 1U);
        QCOMPARE(all[0].guidance, kHigh.guidance);
        QCOMPARE(all[0].user, "remote");
    }

    void aFullDiskRaisesAnAlarmAndOthersGoOn() {
        trends::Database database(path_, {source_});
        Monitor monitor(database, {kHigh});
        {
            const FullDisk full;
            level(50);
            BECOMES(stateIn(monitor), State::Unacknowledged);
            QCOMPARE(monitor.log().alarms()[0].name, kArchiveAlarm);
            monitor.log().acknowledge(kArchiveAlarm, trends::now(), "operator", 1);
            level(95);
            BECOMES(stateIn(monitor), State::Unacknowledged);
        }
        AlarmLog stored(path_);
        EVENTUALLY(stored.synchronize() && stored.alarms().size() == 2 && stored.alarms()[0].state() == State::Normal);
    }

    void theSetupSurvivesTheProjectFile() {
        const trends::Setup setup{10,
                                  7,
                                  0,
                                  {{"G", {{{"a", "%", 0.5, 2}, {"b"}}, {{"c"}}}}},
                                  {kHigh, {"Trip", "t", Kind::Off, 0, 0, 1500, Priority::Low}}};
        QCOMPARE(checkedSetup(setup), setup);
        QCOMPARE(trends::parseSetup(""), trends::Setup());
    }

    void storingASetupChangesOnlyWhatDiffers() {
        QString text = R"({"alarms": [{"name": "a", "variable": "x", "kind": "on", "limit": 5, "delayMs": 1e3},
            {"name": "b", "variable": "y", "kind": "low", "limit": 2.50}],
            "trends": {"groups": [{"name": "g", "plots": [[], [{"variable": "x"}]]}]}})";
        settings::Document document({"project.json", text.toStdString()});
        trends::Setup setup = trends::parseSetup(document.text());
        setup.alarms[1].delay = 20;
        storeSetup(checkedSetup(setup), document);
        QCOMPARE(document.text().c_str(), text.replace("2.50", R"(2.50, "delayMs": 20)"));
    }

    void aBadSetupNamesItsPlace() {
        const std::pair<const char*, const char*> cases[] = {
            {R"({"trends": []})", "trends must be an object"},
            {R"({"trends": {"periodMs": 0.5}})", "trends.periodMs must be a whole number"},
            {R"({"trends": {"groups": [{"name": "a"}, {"name": "a"}]}})", "trends.groups[1].name repeats 'a'"},
            {R"({"trends": {"groups": [{"name": "a", "plots": [[{"variable": "x", "min": 1, "max": 1}]]}]}})",
             "trends.groups[0].plots[0][0].max must be greater"},
            {R"({"alarms": [{"name": "a", "variable": "x", "kind": "high"}]})", "alarms[0].limit must be given"},
            {R"({"alarms": [{"name": "a", "variable": "x", "kind": "up"}]})", "alarms[0].kind must be one of high,"},
            {R"({"alarms": [{"delay": 5}]})", "alarms[0].delay is not one of"},
        };
        for (const auto& [text, cause] : cases) {
            try {
                trends::parseSetup(text);
                QFAIL(text);
            } catch (const std::runtime_error& error) {
                QVERIFY2(QString(error.what()).contains(cause), error.what());
            }
        }
    }
};

QTEST_GUILESS_MAIN(AlarmsTest)
#include "alarms_test.moc"
