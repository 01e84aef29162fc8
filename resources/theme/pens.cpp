#include "resources/theme/pens.h"

#include <array>

#include "resources/theme/theme.h"

namespace bumpless {

QPen trendPen(std::size_t index) {
    constexpr std::array<QRgb, 6> kLight{0x1F5FA8, 0x3A3F45, 0x15807A, 0x5B7A1E, 0x6660B0, 0x7D6655};
    constexpr std::array<QRgb, 6> kDark{0x6FAAF0, 0xD5D8DC, 0x55C2B8, 0xA6C46A, 0xA9A4EC, 0xBFA792};
    const auto& colours = Theme::instance().mode() == Theme::Mode::Dark ? kDark : kLight;
    const Qt::PenStyle style = index / colours.size() % 2 == 0 ? Qt::SolidLine : Qt::DashLine;
    QPen pen(QColor(colours[index % colours.size()]), 1, style);
    pen.setCosmetic(true);  // wider lines take ten times as long to draw
    return pen;
}

}  // namespace bumpless
