#include <QTest>

#include "runtime/simulation/plant/record.h"

using namespace bumpless;

class PlantRecordTest : public QObject {
    Q_OBJECT

private slots:
    void thePlantCountsInterruptionsAndSenders() {
        std::vector<plant::Signal> series;
        for (const auto& [ms, sender, start] :
             {std::tuple(0, "a", 0), {50, "a", 0}, {150, "a", 0}, {200, "a", 9}, {251, "b", 0}}) {
            series.push_back(*plant::parseSignal(
                plant::format({ms * 1'000'000LL, sender, io::Table::Holding, unsigned(start), {1}})));
        }
        QCOMPARE(plant::summarize(series, 50'000'000).text(),
                 "signals 4, interruptions 1, changes of sender 1, longest interval 101.0 ms");
    }
};

QTEST_GUILESS_MAIN(PlantRecordTest)
#include "plant_record_test.moc"
