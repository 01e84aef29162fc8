#pragma once

#include <QWidget>
#include <functional>

#include "monitor/historian/setup.h"

namespace bumpless {

/// Asks, without blocking, for a pen's unit and range.
void askForPen(QWidget* parent, const trends::Pen& pen, const std::function<void(const trends::Pen&)>& accepted);

/// A finite number, with a decimal point or comma.
std::optional<double> numberIn(const QString& text);
QString numberText(double number);

}  // namespace bumpless
