// The archive against a row-per-sample table, and reading a month for the screen.

#include <QTemporaryDir>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <random>

#include "monitor/historian/recorder/database.h"
#include "monitor/views/trends/scales.h"
#include "runtime/core/bytecode/scalars.h"
#include "tests/support/samples/scripted_source.h"

using namespace bumpless;
using namespace bumpless::trends;
using test::kStart;

namespace {

constexpr Time kPeriod = 100;

/// Of ten variables, four are noisy 12-bit measurements scaled to REAL, one is a REAL computed from such a
/// measurement, one a setpoint, one a counter, and three are BOOLs.
class Plant {
public:
    explicit Plant(std::size_t variables) : states_(variables) {
        auto own = std::make_shared<Layout>();
        own->period = kPeriod;
        for (std::size_t i = 0; i < variables; ++i) {
            const auto scalar = i % 10 < 6    ? bytecode::Scalar::F32
                                : i % 10 == 6 ? bytecode::Scalar::I32
                                              : bytecode::Scalar::Bool;
            own->columns.push_back({"v" + std::to_string(i), "Core1", scalar, std::uint32_t(own->recordSize)});
            own->recordSize += bytecode::sizeOf(scalar);
        }
        layout_ = own;
    }

    Batch records(Time from, Time until) {
        return test::batchOf(layout_, from, until, [this](Time time, std::size_t i) { return next(time, i); });
    }

private:
    double next(Time time, std::size_t i) {
        double& state = states_[i];
        if (i % 10 < 5) {
            const double wave = std::sin(static_cast<double>(time - kStart) / (60'000.0 + 997 * (i % 500)) + i);
            const double measured = std::round(2048 + 600 * wave + noise_(random_)) * (100.0 / 4095);
            return state = i % 10 < 4 ? measured : state + 0.1 * (measured - state);
        }
        if (i % 10 == 5) return state = random_() % 3000 == 0 ? random_() % 100 : state;
        if (i % 10 == 6) return state += random_() % 10 == 0;
        return state = random_() % 300 == 0 ? 1 - state : state;
    }

    std::shared_ptr<const Layout> layout_;
    std::vector<double> states_;
    std::mt19937 random_{1};
    std::normal_distribution<double> noise_{0, 1.5};
};

struct Cost {
    double seconds = 0, processorSeconds = 0;

    void add(const std::function<void()>& work) {
        const auto start = Clock::now();
        const std::clock_t used = std::clock();
        work();
        processorSeconds += static_cast<double>(std::clock() - used) / CLOCKS_PER_SEC;
        seconds += std::chrono::duration<double>(Clock::now() - start).count();
    }
};

double valueIn(const Batch& batch, std::size_t record, const Column& column) {
    Sample sample{0, 0, column.scalar};
    std::memcpy(&sample.bits, &batch.records[record * batch.layout->recordSize + column.offset],
                bytecode::sizeOf(column.scalar));
    return sample.value();
}

/// With the archive's journal settings, a prepared statement, and a transaction a second.
struct RowTable {
    RowTable(const std::string& path, const char* schema) : file(path, sqlite::Connection::Mode::Create) {
        file.script(std::string("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; ") + schema);
    }

    void append(const Batch& batch) {
        sqlite::Transaction transaction(file, sqlite::Transaction::Kind::Write);
        for (std::size_t record = 0; record < batch.times.size(); ++record) {
            for (std::size_t i = 0; i < batch.layout->columns.size(); ++i) {
                file.run("INSERT INTO samples VALUES (?, ?, ?)", i, batch.times[record],
                         valueIn(batch, record, batch.layout->columns[i]));
            }
        }
        transaction.commit();
    }

    sqlite::Connection file;
};

bool compareWriting(const std::string& folder) {
    constexpr std::size_t kVariables = 2000;
    constexpr Time kLength = 3 * kMinute;
    const std::string paths[] = {folder + "/archive", folder + "/keyed", folder + "/bare"};
    Cost costs[3];
    Plant plant(kVariables);
    std::vector<Batch> seconds;
    {
        ArchiveWriter archive(paths[0]);
        RowTable keyed(paths[1],
                       "CREATE TABLE samples(variable INTEGER, time INTEGER, value REAL, "
                       "PRIMARY KEY(variable, time)) WITHOUT ROWID");
        RowTable bare(paths[2], "CREATE TABLE samples(variable INTEGER, time INTEGER, value REAL)");
        for (Time time = kStart; time < kStart + kLength; time += kSecond) {
            const Batch& batch = seconds.emplace_back(plant.records(time, time + kSecond));
            costs[0].add([&] { archive.append({&batch, 1}); });
            costs[1].add([&] { keyed.append(batch); });
            costs[2].add([&] { bare.append(batch); });
        }
        costs[0].add([&] { archive.compact(); });
    }

    constexpr double kSamples = 1.0 * kVariables * kLength / kPeriod;
    const char* names[] = {"archive", "row per sample, keyed by variable and time", "row per sample, no index"};
    const auto bytes = [&](int i) { return static_cast<double>(std::filesystem::file_size(paths[i])); };
    std::printf("Writing %.1f million samples:\n", kSamples / 1e6);
    for (int i = 0; i < 3; ++i) {
        std::printf("  %-43s %6.0f ns a sample (x%.1f), %6.0f ns of processor (x%.1f), %5.2f bytes (x%.1f)\n", names[i],
                    costs[i].seconds / kSamples * 1e9, costs[i].seconds / costs[0].seconds,
                    costs[i].processorSeconds / kSamples * 1e9, costs[i].processorSeconds / costs[0].processorSeconds,
                    bytes(i) / kSamples, bytes(i) / bytes(0));
    }

    Database database(paths[0]);
    return std::ranges::all_of(seconds[0].layout->columns, [&](const Column& column) {
        const auto samples = database.read({{column.name}})[0].samples;
        bool same = samples.size() == kLength / kPeriod;
        for (std::size_t i = 0; same && i < samples.size(); ++i)
            same = samples[i].value() == valueIn(seconds[i / 10], i % 10, column);
        return same;
    });
}

bool readAMonth(const std::string& path) {
    constexpr Time kMonth = 30 * kDay;
    {
        Plant plant(1);
        ArchiveWriter archive(path);
        for (Time time = kStart; time < kStart + kMonth; time += kHour) {
            archive.append(std::array{plant.records(time, time + kHour)});
        }
    }
    std::printf("Reading one variable at 100 ms for 1,500 pixels, on a new connection each time:\n");
    for (const Time span : {kMonth, 7 * kDay, kDay, 12 * kHour, kHour}) {
        std::vector<double> times;
        for (int run = 0; run < 11; ++run) {
            Database database(path);
            Series series;
            Cost cost;
            cost.add([&] {
                series =
                    database.read({{"v0"}, kStart + kMonth - span, kStart + kMonth, roundDuration(span / 1500.0)})[0];
            });
            times.push_back(cost.seconds * 1e3);
            Time count = 0;
            for (const Interval& each : series.intervals) count += each.summary.count;
            if (count != span / kPeriod) return false;
        }
        std::ranges::sort(times);
        std::printf("  %-5s median %5.1f ms, worst %5.1f ms\n", qPrintable(durationText(span)), times[5], times.back());
    }
    return true;
}

}  // namespace

int main() {
    const QTemporaryDir folder;
    if (compareWriting(folder.path().toStdString()) && readAMonth(folder.filePath("month").toStdString())) return 0;
    std::puts("The archive gave back something else than was written.");
    return 1;
}
