#pragma once

#include <QRectF>
#include <optional>
#include <unordered_map>
#include <vector>

namespace bumpless {

/// Knows which parts of a sheet are taken, and finds room between them.
class FreeSpace {
public:
    void take(const QRectF& area);
    /// An area that was taken just so.
    void giveBack(const QRectF& area);
    bool isFree(const QRectF& area) const;
    /// The area, moved as little as it must be. Nothing if there is no room for it within some hundred units.
    std::optional<QRectF> nearestTo(const QRectF& wanted) const;

private:
    std::unordered_map<std::int64_t, std::vector<QRectF>> cells_;
};

}  // namespace bumpless
