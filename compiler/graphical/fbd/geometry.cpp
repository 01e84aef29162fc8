#include "compiler/graphical/fbd/geometry.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bumpless::fbd {
namespace {

constexpr int kLongestCommentLine = 60;

int roundUp(int length) { return (length + kGrid - 1) / kGrid * kGrid; }

/// In characters and lines. Longer lines than `wrap` are broken.
Point extentOf(const std::string& text, int wrap = 1 << 20) {
    Point extent{0, 1};
    int column = 0;
    for (const char byte : text) {
        if (byte == '\n' || column == wrap) {
            ++extent.y;
            column = 0;
        }
        // Characters of three bytes or more are mostly of double width.
        if (byte != '\n' && (byte & 0xC0) != 0x80) column = std::min(column + ((byte & 0xE0) == 0xE0 ? 2 : 1), wrap);
        extent.x = std::max(extent.x, column);
    }
    return extent;
}

int widestOf(const std::vector<Pin>& pins) {
    std::size_t widest = 0;
    for (const Pin& pin : pins) widest = std::max(widest, pin.name.size());
    return int(widest);
}

Point sizeNeeded(const Node& node) {
    const Point text = extentOf(node.text.text, node.kind == Kind::Comment ? kLongestCommentLine : 1 << 20);
    const int rows = int(std::max({node.inputs.size(), node.outputs.size(), std::size_t{1}}));
    switch (node.kind) {
    case Kind::Block:
        return {std::max(text.x, widestOf(node.inputs) + widestOf(node.outputs) + 1) * kCharacterWidth + 8,
                (rows + 1) * kPinPitch};
    case Kind::Script: return {std::max(text.x, 10) * kCharacterWidth + 16, 2 * kPinPitch + text.y * kLineHeight + 6};
    case Kind::Comment: return {text.x * kCharacterWidth + 30, (text.y + text.y / 4) * kLineHeight + 12};
    case Kind::Return: return {6 * kCharacterWidth + 20, kPinPitch};
    default: return {text.x * kCharacterWidth + (node.kind > Kind::InOut ? 20 : 8), kPinPitch};
    }
}

}  // namespace

Box boundsOf(const Node& node) {
    const int overhang = std::max(0, extentOf(node.instance.text).x * kCharacterWidth - node.width) / 2;
    return {node.at.x - std::min(overhang, kGrid / 2), node.at.y - (node.instance.text.empty() ? 0 : kLineHeight),
            node.at.x + node.width + std::min(overhang, kGrid / 2), node.at.y + node.height};
}

void resize(Node& node) {
    const Point needed = sizeNeeded(node);
    const bool titled = node.kind <= Kind::Script;
    node.width = roundUp(std::max({needed.x + 4, extentOf(node.instance.text).x * kCharacterWidth, titled ? 60 : 30}));
    node.height = roundUp(needed.y);
    for (std::vector<Pin>* side : {&node.inputs, &node.outputs}) {
        int y = kPinPitch / 2 + (titled ? kPinPitch : 0);
        for (Pin& pin : *side) pin.y = std::exchange(y, y + kPinPitch);
    }
}

void ensureRoom(Node& node) {
    const auto unplaced = [&](const Pin& pin) { return pin.y <= 0 || pin.y >= node.height; };
    if (node.width <= 0 || node.height <= 0 || std::ranges::any_of(node.inputs, unplaced) ||
        std::ranges::any_of(node.outputs, unplaced))
        return resize(node);
    // A comment wraps into whatever width it has.
    if (node.kind == Kind::Comment) {
        const int columns = std::max((node.width - 30) / kCharacterWidth, 8);
        node.height = std::max(node.height, extentOf(node.text.text, columns).y * kLineHeight + 12);
        return;
    }
    node.width = std::max(node.width, sizeNeeded(node).x);
    if (node.kind == Kind::Script) node.height = std::max(node.height, sizeNeeded(node).y);
}

int snap(double coordinate) { return int(std::lround(coordinate / kGrid)) * kGrid; }

}  // namespace bumpless::fbd
