#pragma once

#include <QString>

class QAbstractItemView;

namespace bumpless {

/// While the view has no rows, it says `text`: what to do next. The view must have its model.
/// Calling it again replaces the text.
void hintWhenEmpty(QAbstractItemView* view, const QString& text);

}  // namespace bumpless
