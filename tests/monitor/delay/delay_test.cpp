#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QTest>
#include <algorithm>

#include "monitor/delay/measure.h"
#include "runtime/drivers/modbus/client.h"
#include "runtime/simulation/plant/process.h"
#include "tests/support/checks.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace std::chrono_literals;

namespace {

constexpr std::int64_t kMs = 1'000'000;
constexpr int kCycleMs = 20;

}  // namespace

class DelayTest : public QObject {
    Q_OBJECT

    StationFixture station_;
    client::Client client_{station_.target()};

    QString whyNotMeasured(const std::string& device = {}) {
        return failureOf([&] { delay::measure(station_.target(), {100ms, device}); });
    }

private slots:
    void givesTheFiguresOfARun() {
        const auto figures = delay::statisticsOf({"", "", "", 0, 5 * kMs, {-3 * kMs, kMs, 5 * kMs, 9 * kMs}});
        QCOMPARE(figures.meanMs, 3.0);
        QCOMPARE(figures.deviationMs, std::sqrt(20.0));
        QCOMPARE(figures.minimumMs, -3.0);
        QCOMPARE(figures.maximumMs, 9.0);
        QCOMPARE(figures.interruptions, 1U);
        QCOMPARE(delay::statisticsOf({}).deviationMs, 0.0);
    }

    void readsItsFilesAndNoOthers() {
        const QByteArray text =
            "{\"format\": 1, \"content\": \"reception delay\", \"label\": \"a \\\"b\\\"\", \"task\": \"One.T\","
            "\"device\": \"rack\", \"started_ms\": 7, \"period_ns\": 50, \"delays_ns\": [-2, 3]}";
        const auto load = [&](const QByteArray& content) {
            return delay::load(station_.writeFile("run.json", content).toStdString());
        };
        QVERIFY(load(text) == (delay::Run{"a \"b\"", "One.T", "rack", 7, 50, {-2, 3}}));
        const auto whyNot = [&](const char* part, const char* replacement) {
            return failureOf([&] { load(QByteArray(text).replace(part, replacement)); });
        };
        QVERIFY(whyNot("\"format\": 1", "\"format\": 2")
                    .endsWith("run.json: it was written by a newer version of Bumpless"));
        QVERIFY(whyNot("reception", "other").endsWith("it is not a measurement of reception delay"));
        QVERIFY(whyNot("-2", "0.5").endsWith("delays_ns has 0.5 for a whole number"));
        QVERIFY(whyNot("50", "0").endsWith("period_ns must be above 0"));
        QVERIFY(whyNot("]}", "").contains("parse error at line 1"));
    }

    void saysWhyItCannotMeasure() {
        QVERIFY(whyNotMeasured().contains("has no application"));
        client_.download(Program{"PROGRAM P VAR n : INT; END_VAR n := n + 1; END_PROGRAM"}.image());
        QVERIFY(whyNotMeasured().contains("writes to no Modbus device"));
        const io::ModbusServer other({"127.0.0.1", 0}, [](const auto&) { return io::ModbusServer::Answer::Done; }, 0);
        client_.download(counterProgram("127.0.0.1:" + std::to_string(other.port()), kCycleMs).image());
        QVERIFY(whyNotMeasured().contains("is not a simulated plant"));
        QCOMPARE(whyNotMeasured("rack"), "no outputs go to 'rack'; they go to plant");
        client_.control(scan::RunCommand::Stop);
        QCOMPARE(whyNotMeasured(), "One is stopped, so it sends no control signals");
    }

    void agreesWithThePlantsOwnRecordAcrossAPause() {
        const Plant plant;
        client_.download(counterProgram(plant.address(), kCycleMs).image());
        int looks = 0;
        const delay::Run run = delay::measure(station_.target(), {1h}, [&](const delay::Run& soFar) {
            if (soFar.delaysNs.empty()) return true;
            if (++looks == 1) client_.control(scan::RunCommand::Pause);
            if (looks == 4) client_.control(scan::RunCommand::Start);
            return looks < 4 || delay::statisticsOf(soFar).maximumMs < 250;
        });
        QCOMPARE(run.periodNs, kCycleMs * kMs);
        QVERIFY(delay::statisticsOf(run).interruptions > 0);
        QVERIFY(plant.awaitMore(5));
        const auto received = plant.received();
        std::vector<std::int64_t> delays;
        for (std::size_t i = 1; i < received.size(); ++i) {
            delays.push_back(received[i].timeNs - received[i - 1].timeNs - run.periodNs);
        }
        QVERIFY(!std::ranges::search(delays, run.delaysNs).empty());
    }

    void theCommandsBringTheirOwnPlantAndCompareRuns() {
        client_.download(counterProgram(std::string(Plant().address()), kCycleMs).image());
        const QString file = station_.writeFile("first.json", "");
        const auto measured = station_.run({"delay", "measure", "--for", "300ms", "--label", "quiet", "-o", file});
        QVERIFY2(measured.out.contains("quiet (One.T to plant)"), qPrintable(measured.err));
        const delay::Run saved = delay::load(file.toStdString());
        QVERIFY(!saved.delaysNs.empty());
        const auto shown = runBumpless({"delay", "show", file, file, "--json"});
        const QJsonArray runs = QJsonDocument::fromJson(shown.out.toUtf8())["runs"].toArray();
        QCOMPARE(runs.size(), 2);
        QCOMPARE(runs[1]["maximum_ms"].toDouble(), delay::statisticsOf(saved).maximumMs);
        QCOMPARE(station_.run({"delay", "measure", "-o", file + "/x"}).exitCode, 2);
    }

    void theLogWrapsAndReportsWhatWasMissed() {
        plant::ArrivalLog log;
        std::mutex mutex;
        const io::ModbusServer server(
            {"127.0.0.1", 0},
            [&](const auto& request) {
                const std::lock_guard lock(mutex);
                return log.read(request.start, request.items) ? io::ModbusServer::Answer::Done
                                                              : io::ModbusServer::Answer::Failed;
            },
            0);
        io::ModbusClient client({"127.0.0.1", server.port()}, 1, 10'000);
        client.connect();
        plant::ArrivalReader reader(client);
        std::int64_t written = 0, read = 0;
        const auto write = [&](int count) {
            const std::lock_guard lock(mutex);
            for (int i = 0; i < count; ++i) log.add({++written << 40, io::Table::Coil, 7});
        };
        for (int round = 0; round < 2; ++round) {
            write(3001);
            for (const plant::Arrival& arrival : reader.readNew()) QCOMPARE(arrival.timeNs, ++read << 40);
        }
        QCOMPARE(read, written);
        write(5000);
        QVERIFY(failureOf([&] { reader.readNew(); }).contains("faster than"));
    }
};

int main(int argc, char** argv) { return runTest<DelayTest>(argc, argv); }

#include "delay_test.moc"
