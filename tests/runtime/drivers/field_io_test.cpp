#include "runtime/drivers/field_io.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <QProcess>
#include <QTest>
#include <atomic>
#include <csignal>
#include <cstring>

#include "compiler/backend/field_io/bind.h"
#include "compiler/backend/image/compile.h"
#include "tests/runtime/drivers/modbus_settings.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/stations/plant_fixture.h"

using namespace bumpless;
using namespace bumpless::test;
using namespace std::chrono_literals;
using io::ConnectionState;
using Items = std::vector<io::Item>;

namespace {

/// Field I/O over one core's memory, with the test in the place of the scan.
struct Bench {
    explicit Bench(const QString& modbus) {
        const auto analysis = analysed(kProgram);
        image = build::compile(*analysis).image;
        memory.resize(image.cores[0].memorySize);
        io::Hooks hooks;
        hooks.mayControl = [this] {
            ++asked;
            return mayControl.load();
        };
        hooks.reached = [this](std::int64_t began) { reached = began; };
        hooks.read = [this](std::span<const protocol::Range> ranges) {
            const std::lock_guard lock(mutex);
            std::vector<protocol::Bytes> values;
            for (const auto& range : ranges) {
                values.emplace_back(&memory[range.offset], &memory[range.offset] + range.size);
                if (range.bit) values.back()[0] = values.back()[0] >> *range.bit & 1;
            }
            return values;
        };
        hooks.write = [this](std::span<const protocol::Assignment> values) {
            const std::lock_guard lock(mutex);
            if (refusesWrites) throw std::runtime_error("it is forced");
            for (const auto& [range, value] : values) {
                if (range.bit) memory[range.offset] |= value[0] << *range.bit;
                if (!range.bit) std::ranges::copy(value, &memory[range.offset]);
            }
        };
        io.emplace(io::compilePlan({"project.json", project(modbus)}, analysis->model), image, hooks);
    }

    std::span<std::uint8_t> area(char letter) {
        const bytecode::Core& core = image.cores[0];
        const bytecode::Range range = letter == 'I' ? core.inputs : letter == 'Q' ? core.outputs : core.markers;
        return std::span(memory).subspan(range.offset, range.size);
    }
    template <class T>
    void set(char letter, std::size_t byte, T value) {
        const std::lock_guard lock(mutex);
        std::memcpy(&area(letter)[byte], &value, sizeof value);
    }
    template <class T>
    T get(char letter, std::size_t byte) {
        const std::lock_guard lock(mutex);
        io->readInputs(0, area('I'));
        T value{};
        std::memcpy(&value, &area(letter)[byte], sizeof value);
        return value;
    }
    void scan(std::int16_t firstOutput) {
        set('Q', 0, firstOutput);
        io->sendOutputs(0, 0, area('Q'));
    }
    io::Health health(std::size_t index = 0) const { return io->health().at(index); }

    bytecode::Image image;
    std::mutex mutex;
    std::vector<std::uint8_t> memory;
    std::atomic<bool> mayControl = true, refusesWrites = false;
    std::atomic<int> asked = 0;
    std::atomic<std::int64_t> reached = 0;
    std::optional<io::FieldIo> io;
};

const QString kPatient = R"("timeout_ms": 20000, )";
Items firstValues(const test::Plant& plant) {
    Items values;
    for (const plant::Signal& signal : plant.received()) values.push_back(signal.values.at(0));
    return values;
}

sockaddr_in loopback(std::uint16_t port) { return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}}; }

std::string freeAddress() { return test::Plant().address(); }

/// Runs mbpoll once against the server, and gives all that it printed.
QString mbpoll(const std::string& address, const QString& options, const QStringList& values = {}) {
    const QString port = QString::fromStdString(address).section(':', 1);
    const auto result = runProgram("mbpoll", QStringList{"-1", "-0", "-o", "10", "-p", port} + options.split(' ') +
                                                 QStringList{"127.0.0.1"} + values);
    return (result.out + result.err).simplified();
}

}  // namespace

class FieldIoTest : public QObject {
    Q_OBJECT

private slots:
    void everyScanIsOneSignalChangedOrNot() {
        const test::Plant plant;
        Bench bench(devices(device(plant.address(), kPatient + kOneOutput)));
        bench.scan(99);  // as a standby
        bench.io->setActive(true);
        for (const int value : {1, 1, 2}) bench.scan(value);
        bench.io->sendSafeOutputs(0);
        QVERIFY(bench.io->drain(20s));
        BECOMES(firstValues(plant), (Items{1, 1, 2, 65529}));
        QCOMPARE(plant::summarize(plant.received(), 50'000'000).senderChanges, 0U);
        QVERIFY(bench.reached > 0);
    }

    void aUnitThatWakesSendsNothingThatItHadQueued() {
        const test::Plant plant;
        Bench bench(devices(device(plant.address(), kPatient + kOneOutput)));
        bench.io->setActive(true);
        bench.mayControl = false;
        bench.scan(1);
        EVENTUALLY(bench.asked > 3);
        bench.io->setActive(false);
        bench.io->setActive(true);
        bench.scan(2);
        QVERIFY(!bench.io->drain(1ms));
        bench.mayControl = true;
        BECOMES(firstValues(plant), Items{2});
    }

    void aFrozenDeviceHoldsUpNoOther() {
        const test::Plant frozen, healthy;
        Bench bench(devices(device(frozen.address(), kPatient + kOneOutput, "a") + "," +
                            device(healthy.address(), kPatient + kOneOutput, "b")));
        bench.io->setActive(true);
        BECOMES(bench.health(0).state, ConnectionState::Online);
        kill(frozen.pid(), SIGSTOP);
        for (std::size_t scan = 1; scan <= 40; ++scan) {
            bench.scan(static_cast<std::int16_t>(scan));
            await("the signal of that scan", [&] { return healthy.count() == scan; });
        }
        kill(frozen.pid(), SIGCONT);
        EVENTUALLY(frozen.count() > 0 && firstValues(frozen).back() == 40);
        QVERIFY(std::ranges::is_sorted(firstValues(frozen)));
        QVERIFY(bench.health(0).skipped > 0);
        QCOMPARE(bench.health(1).skipped, 0U);
    }

    void aLostDeviceFallsBackAndReturns() {
        std::optional<test::Plant> plant(std::in_place);
        const std::string address = plant->address();
        Bench bench(devices(device(address, kPatient + R"("health": "%IX20.2", "map": [
            {"table": "holding", "start": 0, "count": 1, "at": "%QW0", "fallback": 5},
            {"table": "holding", "start": 2, "count": 2, "at": "%QD1", "fallback": "hold"},
            {"table": "input", "start": 0, "count": 1, "at": "%IW0"},
            {"table": "input", "start": 2, "count": 2, "at": "%ID1", "fallback": -1}])")));
        bench.io->setActive(true);
        bench.set('Q', 4, 2.5F);
        bench.scan(42);
        BECOMES(bench.get<float>('I', 4), 2.5F);
        BECOMES(bench.get<std::int16_t>('I', 0), 42);
        QCOMPARE(bench.get<std::uint8_t>('I', 20), 4);

        plant.reset();
        BECOMES(bench.get<std::uint8_t>('I', 20), 0);
        QCOMPARE(bench.get<std::int16_t>('I', 0), 42);
        QCOMPARE(bench.get<float>('I', 4), -1.0F);
        QCOMPARE(bench.health().failures, 1U);
        bench.io->sendSafeOutputs(0);

        plant.emplace(address);
        BECOMES(bench.get<std::int16_t>('I', 0), 5);
        BECOMES(bench.get<float>('I', 4), 2.5F);
        QCOMPARE(bench.get<std::uint8_t>('I', 20), 4);
    }

    void aSilentDeviceAndAMissingRegisterAreReported() {
        const test::Plant silent, small;
        kill(silent.pid(), SIGSTOP);
        Bench bench(
            devices(device(silent.address(), R"("timeout_ms": 20)", "a") + "," +
                    device(small.address(),
                           kPatient + R"("map": [{"table": "input", "start": 5000, "count": 2, "at": "%IW0"}])", "b")));
        EVENTUALLY(bench.health(0).state == ConnectionState::Failed &&
                   bench.health(1).state == ConnectionState::Failed);
        VERIFY_CONTAINS(bench.health(0).problem.english().c_str(), "no answer in time");
        QCOMPARE(bench.health(1).problem.english(), "cannot read input 5000 to 5001: Illegal data address");
    }

    void theClientWorksAgainstPymodbus() {
        QProcess python;
        python.start("/usr/bin/python3", {test::sourcePath("tests/runtime/drivers/pymodbus_device.py")});
        const auto stop = qScopeGuard([&] {
            python.kill();
            python.waitForFinished();
        });
        QVERIFY2(python.waitForReadyRead(kPatienceMs), python.readAllStandardError());
        Bench bench(
            devices(device("127.0.0.1:" + python.readLine().trimmed().toStdString(), kPatient + R"("unit": 7, "map": [
            {"table": "input", "start": 0, "count": 4, "at": "%ID0"},
            {"table": "input", "start": 4, "count": 4, "at": "%IL1"},
            {"table": "input", "start": 8, "count": 2, "at": "%ID4", "word_order": "low_first"},
            {"table": "discrete", "start": 0, "count": 3, "at": "%IX20.6"},
            {"table": "coil", "start": 4, "count": 2, "at": "%QX8.0"},
            {"table": "coil", "start": 0, "count": 8, "at": "%IB22"},
            {"table": "holding", "start": 50, "count": 200, "at": "%QW10"},
            {"table": "holding", "start": 50, "count": 200, "at": "%IW20"}])")));
        bench.io->setActive(true);
        bench.set<std::uint8_t>('Q', 8, 2);
        for (std::uint16_t i = 0; i < 200; ++i) bench.set<std::uint16_t>('Q', 20 + 2 * i, 1000 + i);
        bench.scan(0);
        QVERIFY(bench.io->drain(20s));
        for (std::uint16_t i = 0; i < 200; ++i) BECOMES(bench.get<std::uint16_t>('I', 40 + 2 * i), 1000 + i);
        BECOMES(bench.get<std::uint8_t>('I', 22), 0b100000);
        QCOMPARE(bench.get<float>('I', 0), 21.5F);
        QCOMPARE(bench.get<std::int32_t>('I', 4), -100000);
        QCOMPARE(bench.get<double>('I', 8), -0.125);
        QCOMPARE(bench.get<float>('I', 16), 1013.25F);
        QCOMPARE(bench.get<std::uint16_t>('I', 20), 0b101 << 6);
    }

    void mbpollReadsAndWritesTheServer() {
        const std::string address = freeAddress();
        Bench bench(QString(R"({"server": {"listen": "%1"}})").arg(address.c_str()));
        QCOMPARE(bench.health().state, ConnectionState::Idle);
        VERIFY_CONTAINS(mbpoll(address, "-r 0"), "Connection refused");
        bench.io->setActive(true);
        BECOMES(bench.health().state, ConnectionState::Online);

        bench.set<std::int16_t>('Q', 2, 1234);
        bench.set<std::int16_t>('I', 0, 6);
        VERIFY_CONTAINS(mbpoll(address, "-r 0 -c 2"), "[0]: 0 [1]: 1234");
        VERIFY_CONTAINS(mbpoll(address, "-t 3 -r 0"), "[0]: 6");
        VERIFY_CONTAINS(mbpoll(address, "-t 1 -r 0 -c 4"), "[0]: 0 [1]: 1 [2]: 1 [3]: 0");
        VERIFY_CONTAINS(mbpoll(address, "-r 1024", {"77"}), "Written 1");
        QCOMPARE(bench.get<std::int16_t>('M', 0), 77);
        VERIFY_CONTAINS(mbpoll(address, "-t 4:float -B -r 2050", {"12.5"}), "Written 1");
        QCOMPARE(bench.get<float>('M', 4), 12.5F);
        VERIFY_CONTAINS(mbpoll(address, "-t 0 -r 65", {"1"}), "Written 1");
        QCOMPARE(bench.get<std::uint8_t>('Q', 8), 2);
        VERIFY_CONTAINS(mbpoll(address, "-t 0 -r 0", {"1", "0", "1"}), "Written 3");
        QCOMPARE(bench.get<std::int16_t>('Q', 0), 5);

        VERIFY_CONTAINS(mbpoll(address, "-r 1500"), "[1500]: 0");
        VERIFY_CONTAINS(mbpoll(address, "-r 1500", {"1"}), "Illegal data address");
        VERIFY_CONTAINS(mbpoll(address, "-r 9000"), "Illegal data address");
        bench.refusesWrites = true;
        VERIFY_CONTAINS(mbpoll(address, "-r 1024", {"1"}), "server failure");
        VERIFY_CONTAINS(bench.health().problem.english().c_str(), "it is forced");
    }

    void theServerWaitsForItsPort() {
        std::optional<test::Plant> holder(std::in_place);
        Bench bench(QString(R"({"server": {"listen": "%1"}})").arg(holder->address().c_str()));
        bench.io->setActive(true);
        BECOMES(bench.health().state, ConnectionState::Failed);
        VERIFY_CONTAINS(bench.health().problem.english().c_str(), "Address already in use");
        holder.reset();
        BECOMES(bench.health().state, ConnectionState::Online);
    }

    void malformedRequestsGetExceptions() {
        const test::Plant plant;
        const sockaddr_in address = loopback(parseAddress(plant.address(), io::kModbusPort)->port);
        const int stalled = socket(AF_INET, SOCK_STREAM, 0), client = socket(AF_INET, SOCK_STREAM, 0);
        const auto closeBoth = qScopeGuard([&] {
            close(stalled);
            close(client);
        });
        for (const int each : {stalled, client})
            QCOMPARE(::connect(each, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
        QCOMPARE(send(stalled, "\0\1\0", 3, 0), 3);
        const auto ask = [&](const char* hex) {
            const QByteArray pdu = QByteArray::fromHex(hex);
            const QByteArray frame = QByteArray::fromHex("0001000000") + char(pdu.size() + 1) + char(1) + pdu;
            send(client, frame.data(), frame.size(), 0);
            QByteArray answer(300, 0);
            answer.resize(recv(client, answer.data(), answer.size(), 0));
            return answer.mid(7).toHex();
        };
        QCOMPARE(ask("2b0e0100"), "ab01");
        QCOMPARE(ask("0300"), "8303");
        QCOMPARE(ask("030000007e"), "8303");
        QCOMPARE(ask("03ffff0002"), "8302");
        QCOMPARE(ask("0500001234"), "8503");
        QCOMPARE(ask("1000000002020001"), "9003");
        QCOMPARE(ask("0300000001"), "03020000");
        QCOMPARE(plant.count(), 0U);
    }
};

QTEST_GUILESS_MAIN(FieldIoTest)
#include "field_io_test.moc"
