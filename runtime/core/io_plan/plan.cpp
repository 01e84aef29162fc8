#include "runtime/core/io_plan/plan.h"

#include <algorithm>

#include "runtime/core/protocol/fields.h"

namespace bumpless::io {
namespace {

constexpr std::uint8_t kFormat = 1;
constexpr std::uint32_t kLastBit = 1U << 30;

bool isSound(const Block& block) {
    const std::uint32_t words = block.wordsPerValue;
    const bool shaped = holdsBits(block.table) ? words == 1
                                               : (words == 1 || words == 2 || words == 4) && block.count % words == 0 &&
                                                     block.firstBit % 16 == 0;
    return shaped && block.table <= Table::Input && block.area <= Area::Markers && block.count > 0 &&
           block.start < kTableSize && block.count <= kTableSize - block.start && block.firstBit < kLastBit &&
           (block.fallback.empty() || block.fallback.size() == block.count);
}

bool isSound(const Device& device) {
    return device.timeoutMs > 0 && device.pollMs > 0 && std::ranges::all_of(device.blocks, [](const Block& block) {
               return isSound(block) &&
                      (block.area == Area::Inputs || (block.area == Area::Outputs && isWritable(block.table)));
           });
}

bool allSound(const auto& items) {
    return std::ranges::all_of(items, [](const auto& item) { return isSound(item); });
}

}  // namespace

void describe(auto& visit, Block& block) {
    visit(1, block.table);
    visit(2, block.start);
    visit(3, block.count);
    visit(4, block.area);
    visit(5, block.firstBit);
    visit(6, block.wordsPerValue);
    visit(7, block.lowWordFirst);
    visit(8, block.core);
    visit(9, block.task);
    visit(10, block.fallback);
}

void describe(auto& visit, Device& device) {
    visit(1, device.name);
    visit(2, device.address);
    visit(3, device.unit);
    visit(4, device.timeoutMs);
    visit(5, device.pollMs);
    visit(6, device.healthBit);
    visit(7, device.blocks);
}

void describe(auto& visit, Server& server) {
    visit(1, server.listen);
    visit(2, server.windows);
    visit(3, server.blocks);
}

void describe(auto& visit, Plan& plan) {
    visit(1, plan.devices);
    visit(2, plan.server);
}

std::uint32_t Block::bitOf(std::uint32_t item) const {
    if (holdsBits(table)) return firstBit + item;
    // Memory is little-endian, so the usual order, high word first, reverses the words of each value.
    return firstBit + 16 * (lowWordFirst ? item : item ^ (wordsPerValue - 1));
}

void gather(const Block& block, std::span<const std::uint8_t> area, std::span<Item> items) {
    const auto byteAt = [&](std::size_t index) -> unsigned { return index < area.size() ? area[index] : 0; };
    for (std::uint32_t i = 0; i < block.count; ++i) {
        const std::uint32_t bit = block.bitOf(i);
        const unsigned low = byteAt(bit / 8);
        items[i] = static_cast<Item>(holdsBits(block.table) ? low >> bit % 8 & 1 : low | byteAt(bit / 8 + 1) << 8);
    }
}

void scatter(const Block& block, std::span<const Item> items, std::span<std::uint8_t> area) {
    for (std::uint32_t i = 0; i < block.count; ++i) {
        const std::uint32_t bit = block.bitOf(i), byte = bit / 8;
        if (byte >= area.size()) continue;
        if (holdsBits(block.table)) {
            const unsigned mask = 1U << bit % 8;
            area[byte] = static_cast<std::uint8_t>(items[i] != 0 ? area[byte] | mask : area[byte] & ~mask);
        } else {
            area[byte] = static_cast<std::uint8_t>(items[i]);
            if (byte + 1 < area.size()) area[byte + 1] = static_cast<std::uint8_t>(items[i] >> 8);
        }
    }
}

std::vector<std::uint8_t> encode(const Plan& plan) {
    std::vector<std::uint8_t> bytes = protocol::FieldWriter::write(plan);
    if (!bytes.empty()) bytes.insert(bytes.begin(), kFormat);
    return bytes;
}

std::optional<Plan> decodePlan(std::span<const std::uint8_t> bytes) {
    Plan plan;
    if (bytes.empty()) return plan;
    if (bytes[0] != kFormat || !protocol::FieldReader::read(bytes.subspan(1), plan)) return std::nullopt;
    if (plan.server && !(allSound(plan.server->windows) && allSound(plan.server->blocks))) return std::nullopt;
    return allSound(plan.devices) ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace bumpless::io
