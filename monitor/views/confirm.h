#pragma once

#include <QWidget>
#include <functional>

namespace bumpless {

/// Asks, without blocking, before an act that reaches the plant. The button names the act.
void confirm(QWidget* parent, const QString& act, const QString& question, std::function<void()> accepted);

}  // namespace bumpless
