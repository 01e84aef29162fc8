// The parts of the firmware that need no board. tests/system/mcu runs the whole of it.

#include <QTest>
#include <algorithm>
#include <random>

#include "runtime/core/protocol/serial.h"
#include "runtime/firmware/heap.h"

using namespace bumpless;
using protocol::Packet;
using Bytes = std::vector<std::uint8_t>;
using Kind = Packet::Kind;

namespace {

std::vector<Packet> packetsIn(const Bytes& line) {
    protocol::PacketReader reader;
    std::vector<Packet> packets;
    for (const std::uint8_t byte : line) {
        if (auto packet = reader.take(byte)) packets.push_back(*packet);
    }
    return packets;
}

struct Mirror final : protocol::Responder::Service {
    Bytes serve(std::uint32_t, std::span<const std::uint8_t> request) override {
        ++served;
        return {request.rbegin(), request.rend()};
    }
    int served = 0;
};

Packet pieceOf(const Bytes& frame, std::uint32_t offset, std::uint32_t exchange = 1) {
    Packet packet{Kind::Request, 7, exchange};
    packet.carry(frame, offset);
    return packet;
}

}  // namespace

class FirmwarePartsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void dataOfEverySizeCrossesWithoutAZero() {
        for (const std::uint8_t filling : {0x00, 0x01, 0xFF}) {
            for (std::size_t size = 0; size <= protocol::kPacketData; ++size) {
                const Bytes data(size, filling), line = toLine(pieceOf(data, 0));
                QCOMPARE(std::ranges::count(line, 0), 2);
                QCOMPARE(packetsIn(line).at(0).data, data);
            }
        }
    }

    void damageAnywhereCostsThatPacketAlone() {
        const Bytes first = toLine(pieceOf({1, 0, 2, 0, 0, 3}, 0, 1)), second = toLine(pieceOf({4, 5}, 0, 2));
        const auto onlySecondArrives = [&](Bytes line) {
            line.insert(line.end(), second.begin(), second.end());
            const auto packets = packetsIn(line);
            return packets.size() == 1 && packets[0].exchange == 2;
        };
        for (std::size_t at = 1; at + 1 < first.size(); ++at) {
            for (int change = 1; change < 256; ++change) {
                Bytes changed = first;
                changed[at] ^= change;
                QVERIFY(onlySecondArrives(changed));
            }
            Bytes shortened = first;
            shortened.erase(shortened.begin() + at);
            QVERIFY(onlySecondArrives(shortened));
            QVERIFY(onlySecondArrives({first.begin(), first.begin() + at}));
        }
        QVERIFY(onlySecondArrives(Bytes(100'000, 0x55)));
    }

    void aRequestIsServedOnceHoweverOftenItComes() {
        Bytes frame(600);
        std::ranges::generate(frame, std::mt19937(61131));
        Mirror mirror;
        protocol::Responder responder(mirror, 1024);
        for (const std::uint32_t offset : {0, 0, 256, 0, 256})
            QCOMPARE(responder.reply(pieceOf(frame, offset))->kind, Kind::Received);
        QCOMPARE(mirror.served, 0);
        responder.reply(pieceOf(frame, 512));
        const Packet first = responder.reply(pieceOf(frame, 512)).value();
        QVERIFY(!responder.reply(first));  // a line that echoes
        Bytes answer = first.data;
        for (const std::uint32_t offset : {256, 512})
            std::ranges::copy(responder.reply({Kind::Fetch, 7, 1, 0, offset})->data, std::back_inserter(answer));
        QCOMPARE(answer, Bytes(frame.rbegin(), frame.rend()));
        QCOMPARE(mirror.served, 1);
        QCOMPARE(responder.reply(pieceOf(frame, 256, 2))->kind, Kind::Unknown);
        // One that is too large is answered at its first piece.
        QCOMPARE(responder.reply(pieceOf(Bytes(1025), 0, 3))->size, protocol::kPacketData);
    }

    void theHeapKeepsBlocksApartAndLosesNothing() {
        Bytes region(20'001);
        firmware::Heap heap;
        heap.reset(std::span(region).subspan(1));
        const std::size_t whole = heap.largestFree();
        QVERIFY(!heap.allocate(SIZE_MAX) && !heap.allocate(whole + 1));
        std::mt19937 random(61131);
        std::vector<std::span<std::uint8_t>> blocks;
        for (int step = 0; step < 20'000 || !blocks.empty(); ++step) {
            const std::size_t size = 1 + random() % 700;
            if (step < 20'000 && random() % 5 < 3 && size <= heap.largestFree()) {
                auto* block = static_cast<std::uint8_t*>(heap.allocate(size));
                QVERIFY(heap.owns(block) && heap.owns(block + size - 1) && std::uintptr_t(block) % 8 == 0);
                std::ranges::fill(blocks.emplace_back(block, size), std::uint8_t(size));
            } else if (!blocks.empty()) {
                std::swap(blocks[random() % blocks.size()], blocks.back());
                const auto block = blocks.back();
                QCOMPARE(std::ranges::count(block, std::uint8_t(block.size())), std::ssize(block));
                heap.release(block.data());
                blocks.pop_back();
            }
        }
        QCOMPARE(heap.extent(), 0U);
        QVERIFY(heap.allocate(whole));
    }
};

QTEST_GUILESS_MAIN(FirmwarePartsTest)
#include "firmware_parts_test.moc"
