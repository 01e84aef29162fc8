#pragma once

#include <QPen>

namespace bumpless {

/// For the curves of one plot, counted from 0. The colours are muted, and clear of those that mean an alarm.
QPen trendPen(std::size_t index);

}  // namespace bumpless
