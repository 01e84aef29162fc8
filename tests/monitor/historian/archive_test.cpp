#include <rapidcheck.h>

#include <QFileInfo>
#include <QTemporaryDir>
#include <QTest>
#include <cmath>
#include <map>
#include <random>
#include <sstream>

#include "monitor/historian/archive/csv.h"
#include "tests/support/checks.h"
#include "tests/support/samples/scripted_source.h"

using namespace bumpless;
using namespace bumpless::trends;
using namespace bumpless::test;

namespace {

double wave(Time time, std::size_t column) { return static_cast<double>((time / 7 + column * 13) * 31 % 1009); }

}  // namespace

class ArchiveTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;
    int files_ = 0;
    std::string path_;

    std::string newPath() { return folder_.filePath(QString("a ?%#%1.trend").arg(++files_)).toStdString(); }

    QString csv(const Query& query) {
        Database database(path_);
        std::ostringstream out;
        writeCsv(database, query, out);
        return QString::fromStdString(out.str());
    }

private Q_SLOTS:
    void init() { path_ = newPath(); }

    void blocksAreLossless() {
        BlockCodec codec;
        QVERIFY(rc::check([&](std::uint64_t seed) {
            const unsigned size = *rc::gen::element(1U, 2U, 4U, 8U);
            const int shape = *rc::gen::inRange(0, 4);
            std::mt19937_64 random(seed);
            std::vector<std::uint64_t> values(1 + random() % 1000);
            std::uint64_t walk = random();
            const std::uint64_t distinct = 1 + random() % 200;
            for (std::uint64_t& value : values) {
                walk += random() % 600 - 300;
                const std::uint64_t choices[] = {seed, walk, random() % distinct * seed, random()};
                value = choices[shape] << (64 - 8 * size) >> (64 - 8 * size);
            }
            const auto encoded = codec.encode(values, size);
            std::vector<std::uint8_t> block(encoded.begin(), encoded.end());
            std::vector<std::uint64_t> decoded(values.size());
            RC_ASSERT(codec.decode(block, size, decoded));
            RC_ASSERT(decoded == values);
            RC_ASSERT(!codec.decode(std::span(block).first(std::min(block.size(), values.size()) / 2), size, decoded));
        }));
    }

    /// Whatever mix of summaries, chunks and recent records a query meets, it equals a plain sum over the records.
    void queriesEqualAPlainReference() {
        for (unsigned seed = 0; seed < 12; ++seed) {
            std::mt19937 random(seed);
            const auto any = [&](std::initializer_list<Time> choices) {
                return choices.begin()[random() % choices.size()];
            };
            path_ = newPath();
            std::map<Time, double> truth;
            std::optional<ArchiveWriter> writer;
            Time time = kStart + random() % kHour;
            for (int part = 0; part < 10; ++part) {
                if (writer && random() % 3 == 0) writer->compact();
                if (!writer || random() % 2) writer.emplace(path_);
                const std::size_t column = random() % 3;  // 2 leaves the variable out
                const auto layout =
                    layoutOf({column == 0 ? "x" : "y", column == 1 ? "X" : "z"}, any({1, 10, 100, 1000, 7000}),
                             random() % 2 ? bytecode::Scalar::F32 : bytecode::Scalar::I16);
                for (int batches = 0; batches < 3; ++batches) {
                    const Batch batch = batchOf(layout, time, time + layout->period * (1 + random() % 700), wave);
                    writer->append({&batch, 1});
                    for (const Time each : batch.times) {
                        if (column < 2) truth[each] = wave(each, column);
                    }
                    time = batch.times.back() + any({layout->period, 1, kMinute});
                }
            }

            Database database(path_);
            for (const Time interval :
                 {Time{0}, Time{7}, kSecond, 20 * kSecond, kMinute, 7 * kMinute, kHour, 2 * kDay}) {
                const Time from = kStart + random() % (time - kStart) - kHour,
                           until = from + random() % (time - kStart);
                const Time step = std::max<Time>(interval, 1);
                std::map<Time, Summary> expected;
                for (auto each = truth.lower_bound(roundDown(from, step));
                     each != truth.lower_bound(roundUp(until, step)); ++each) {
                    expected[roundDown(each->first, step)].add(each->first, each->second);
                }
                const Series series = database.read({{"core1.x"}, from, until, interval})[0];
                QCOMPARE(series.samples.size() + series.intervals.size(), expected.size());
                auto wanted = expected.begin();
                for (const Sample& sample : series.samples) {
                    QCOMPARE(std::pair(sample.time, sample.value()), std::pair(wanted->first, wanted->second.last));
                    ++wanted;
                }
                for (const Interval& each : series.intervals) {
                    QCOMPARE(each.start, wanted->first);
                    QVERIFY(std::memcmp(&each.summary, &(wanted++)->second, sizeof(Summary)) == 0);
                }
            }
        }
    }

    void aMarkKeepsItsFormatAndArguments() {
        const Mark mark{Mark::Kind::Switchover, kStart, kStart, msg("Unit %1 is active", "B")};
        ArchiveWriter(path_).append({}, {&mark, 1});
        const Message text = Database(path_).marks(0, kEndOfTime).at(0).text;
        QCOMPARE(text.format(), "Unit %1 is active");
        QCOMPARE(text.english(), "Unit B is active");
    }

    void aBreakIsAGapAndARepeatIsNoDuplicate() {
        const auto layout = layoutOf({"x"}, 100);
        ArchiveWriter(path_).append(std::array{batchOf(layout, kStart, kStart + 1000, wave)});
        ArchiveWriter(path_).append(std::array{batchOf(layout, kStart + 500, kStart + 2000, wave),
                                               batchOf(layout, kStart + kHour, kStart + kHour + 100, wave)});
        Database database(path_);
        QCOMPARE(database.read({{"x"}})[0].samples.size(), 21U);
        const std::vector<Mark> gap{{Mark::Kind::Gap, kStart + 1900, kStart + kHour, {}}};
        QCOMPARE(database.marks(0, kEndOfTime), gap);
        QCOMPARE(database.marks(kStart + kMinute, kStart + 2 * kMinute), gap);
        QVERIFY(database.marks(kStart, kStart + 1000).empty());
    }

    void retentionByAge() {
        ArchiveWriter writer(path_, {.age = 10 * kMinute});
        for (Time time = kStart; time < kStart + kHour; time += kMinute) {
            writer.append(std::array{batchOf(layoutOf({"x"}, 100), time, time + kMinute, wave)});
        }
        Database database(path_);
        QCOMPARE(database.first(), kStart + 49 * kMinute);
        QCOMPARE(database.read({{"x"}})[0].samples.size(), 6600U);
        QCOMPARE(database.read({.names = {"x"}, .interval = kMinute})[0].intervals.size(), 11U);
    }

    void retentionBySize() {
        constexpr std::int64_t kLimit = 400000;
        std::mt19937 random(1);
        const auto layout = layoutOf({"a", "b", "c", "d"}, 100, bytecode::Scalar::U32);
        {
            ArchiveWriter writer(path_, {.bytes = kLimit});
            for (Time time = kStart; time < kStart + 3 * kHour; time += kMinute) {
                writer.append(
                    std::array{batchOf(layout, time, time + kMinute, [&](Time, std::size_t) { return random(); })});
            }
        }
        QVERIFY(QFileInfo(path_.c_str()).size() <= kLimit);
        Database database(path_);
        QCOMPARE(database.latest(), kStart + 3 * kHour - 100);
        QVERIFY(database.first() < database.latest() - 10 * kMinute);
        QCOMPARE(Time(database.read({{"d"}})[0].samples.size()), (kStart + 3 * kHour - database.first()) / 100);
    }

    void otherFilesAreRefusedUntouched() {
        QFile text(path_.c_str());
        QVERIFY(text.open(QIODevice::ReadWrite | QIODevice::Unbuffered) && text.write("some notes\n") > 0);
        QVERIFY(failureOf([&] { ArchiveWriter{path_}; }).contains("not a database"));
        QCOMPARE(text.size(), 11);

        sqlite::Connection(path_ = newPath(), sqlite::Connection::Mode::Create).script("CREATE TABLE own(x)");
        QVERIFY(failureOf([&] { ArchiveWriter{path_}; }).endsWith("is not a trend archive"));

        {
            const ArchiveWriter first(path_ = newPath());
            QVERIFY_THROWS_EXCEPTION(ArchiveBusy, ArchiveWriter{path_});
        }
        sqlite::Connection(path_, sqlite::Connection::Mode::Existing).script("PRAGMA user_version = 2");
        QVERIFY(failureOf([&] { Database{path_}; }).contains("format 2"));
    }

    void damageIsReported() {
        ArchiveWriter(path_).append(std::array{batchOf(layoutOf({"x"}, 100), kStart, kStart + 2 * kMinute, wave)});
        sqlite::Connection(path_, sqlite::Connection::Mode::Existing)
            .script("UPDATE blocks SET data = substr(data, 1, 20)");
        QVERIFY(failureOf([&] { Database(path_).read({{"x"}}); }).endsWith("the archive is damaged"));
    }

    void csvKeepsEveryDigitAndNoFormula() {
        Batch wide = batchOf(layoutOf({"m[1,2]", "=x"}, 100, bytecode::Scalar::U64), kStart, kStart + 100, wave);
        std::ranges::fill(wide.records, 0xFF);
        ArchiveWriter(path_).append(std::array{
            wide,
            batchOf(layoutOf({"=x"}, 100, bytecode::Scalar::F32), kStart + 100, kStart + 400,
                    [](Time time, std::size_t) { return time == kStart + 200 ? NAN : (time - kStart) / 1000.0; })});
        QCOMPARE(csv({{"m[1,2]", "=x"}}),
                 "time,\"m[1,2]\",'=x\n"
                 "2024-10-04T00:00:00.000Z,18446744073709551615,18446744073709551615\n"
                 "2024-10-04T00:00:00.100Z,,0.1\n2024-10-04T00:00:00.200Z,,nan\n2024-10-04T00:00:00.300Z,,0.3\n");
        QCOMPARE(csv({{"=x"}, kStart + 200, kEndOfTime, 200}),
                 "time,'=x min,'=x max,'=x mean,'=x last\n2024-10-04T00:00:00.200Z,0.3,0.3,0.3,0.3\n");
    }

    void anIntervalThatSpansPagesIsOneRow() {
        ArchiveWriter(path_).append(std::array{batchOf(layoutOf({"x"}, 10), kStart, kStart + kHour, wave)});
        QCOMPARE(csv({{"x"}, 0, kEndOfTime, 2 * kStart + 1}).count('\n'), 2);
    }

    void timesAreRead() {
        QCOMPARE(parseTime("2024-10-04"), kStart);
        QCOMPARE(parseTime("2024-10-04 02:30+02:30"), kStart);
        QCOMPARE(parseTime("2024-10-03T23:00:01.5-0100"), kStart + 1500);
        QCOMPARE(parseTime(formatTime(kStart + 45678'901)), kStart + 45678'901);
        for (const char* bad : {"", "today", "2023-02-29", "2024-10-04T24:00", "2024-10-04T10", "2024-10-04Zx"}) {
            QVERIFY2(!parseTime(bad), bad);
        }
    }
};

QTEST_GUILESS_MAIN(ArchiveTest)
#include "archive_test.moc"
