#include <QTest>

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/core/protocol/message_parts.h"
#include "runtime/core/protocol/messages.h"

using namespace bumpless;
using namespace bumpless::protocol;

namespace {

/// A Failure as a release without message parts knows it.
struct PlainFailure {
    std::string message;
};

void describe(auto& visit, PlainFailure& failure) { visit(2, failure.message); }

Message overTheWire(const Message& message) { return decode<Failure>(encode(Failure{{}, message})).value().message; }

Message nested(std::size_t depth) { return depth == 1 ? msg("core") : msg("(%1)", nested(depth - 1)); }

}  // namespace

class MessageTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aFormatAndItsArgumentsArrive() {
        const Message arrived = overTheWire(msg("cannot use %1: %2", "a %2", msg("it is damaged")));
        QCOMPARE(arrived.english(), "cannot use a %2: it is damaged");
        QCOMPARE(partsOf(arrived), (std::vector<std::string>{"2cannot use %1: %2", "=a %2", "0it is damaged"}));
        QCOMPARE(overTheWire(msg("Standby")).format(), "Standby");
        QCOMPARE(overTheWire(Message::verbatim("Standby")).format(), "");
    }

    void anEarlierReleaseReadsAndWritesTheEnglish() {
        PlainFailure plain;
        QVERIFY(FieldReader::read(encode(Failure{{}, msg("unit %1", "A")}), plain));
        QCOMPARE(plain.message, "unit A");
        QCOMPARE(decode<Failure>(FieldWriter::write(PlainFailure{"50 %1"})).value().message.english(), "50 %1");
    }

    void partsThatAreWrongLeaveTheEnglish() {
        using Parts = std::vector<std::string>;
        QCOMPARE(fromParts("unit A", {"1unit %1", "=A"}).format(), "unit %1");
        for (const Parts& parts :
             {Parts{"1unit %1", "=B"}, Parts{"1unit %1"}, Parts{"1unit %1", "=A", "=A"}, Parts{""}, Parts{"?unit A"}}) {
            const Message message = fromParts("unit A", parts);
            QCOMPARE(message.english(), "unit A");
            QCOMPARE(message.format(), "");
        }
    }

    void depthAndCountAreLimited() {
        QCOMPARE(overTheWire(nested(kMaxMessageDepth)).format(), "(%1)");
        QCOMPARE(overTheWire(nested(kMaxMessageDepth + 1)).format(), "");
        const auto list = [](std::size_t size) { return joined(std::vector(size, msg("item")), ", "); };
        QVERIFY(!overTheWire(list(kMaxMessageParts / 2)).format().empty());
        QCOMPARE(overTheWire(list(kMaxMessageParts)).format(), "");
        QCOMPARE(overTheWire(list(kMaxMessageParts)).english().size(), kMaxMessageParts * 6 - 2);
    }

    void anUnusedArgumentCannotExpandWithoutBound() {
        std::vector<std::string> parts{"1short"};
        parts.insert(parts.end(), 4, "1%1%1%1%1%1%1%1%1%1%1");
        parts.emplace_back("=x");
        QCOMPARE(fromParts("short", parts).format(), "");
    }

    void aSystemErrorSaysWhatTheStandardOneDoes() {
        const SystemError error(ENOENT, msg("cannot open %1", "x"));
        QCOMPARE(error.what(), std::system_error(ENOENT, std::generic_category(), "cannot open x").what());
        QCOMPARE(messageOf(error).english(), error.what());
        QCOMPARE(messageOf(error).arguments().at(0).format(), "cannot open %1");
    }
};

QTEST_GUILESS_MAIN(MessageTest)
#include "message_test.moc"
