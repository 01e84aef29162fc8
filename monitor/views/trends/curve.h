#pragma once

#include <QList>
#include <QPointF>

#include "monitor/historian/archive/records.h"

namespace bumpless {

using Stroke = QList<QPointF>;

/// The lines through a series of intervals, with x in milliseconds after `origin`. They touch every interval's least
/// and greatest value, go in steps for BOOLs and integers, and break where records are missing or not finite.
std::vector<Stroke> strokesOf(const trends::Series& series, trends::Time origin);

}  // namespace bumpless
