#include "editors/diagram/canvas/free_space.h"

#include <algorithm>
#include <cmath>

namespace bumpless {
namespace {

/// Until `visit` returns false, and then so does this.
bool forEachCell(const QRectF& area, auto visit) {
    // An imported node may claim any size, so the outermost cells reach to infinity.
    const auto cell = [](qreal at) { return std::int64_t(std::clamp(std::floor(at / 128), -256.0, 256.0)); };
    for (std::int64_t row = cell(area.top()), last = cell(area.bottom()); row <= last; ++row)
        for (std::int64_t column = cell(area.left()), end = cell(area.right()); column <= end; ++column)
            if (!visit(row * 1024 + column)) return false;
    return true;
}

/// The shortest first. They are fine enough to find the gap between two wires from neighbouring pins.
std::vector<QPoint> movesToTry() {
    constexpr int kFarthest = 320;
    std::vector<QPoint> moves;
    for (int y = -kFarthest; y <= kFarthest; y += 4)
        for (int x = -kFarthest; x <= kFarthest; x += std::abs(x) <= 40 ? 4 : 12) moves.emplace_back(x, y);
    // A value is read as part of its row, so it rather moves along that.
    std::ranges::stable_sort(moves, {}, [](QPoint move) { return move.x() * move.x() + 3 * move.y() * move.y(); });
    return moves;
}

}  // namespace

void FreeSpace::take(const QRectF& area) {
    forEachCell(area, [&](std::int64_t cell) { return cells_[cell].push_back(area), true; });
}

void FreeSpace::giveBack(const QRectF& area) {
    forEachCell(area, [&](std::int64_t cell) { return std::erase(cells_[cell], area), true; });
}

bool FreeSpace::isFree(const QRectF& area) const {
    return forEachCell(area, [&](std::int64_t cell) {
        const auto found = cells_.find(cell);
        return found == cells_.end() ||
               std::ranges::none_of(found->second, [&](const QRectF& taken) { return taken.intersects(area); });
    });
}

std::optional<QRectF> FreeSpace::nearestTo(const QRectF& wanted) const {
    static const std::vector<QPoint> kMoves = movesToTry();
    for (const QPoint move : kMoves)
        if (isFree(wanted.translated(move))) return wanted.translated(move);
    return std::nullopt;
}

}  // namespace bumpless
