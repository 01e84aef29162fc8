#pragma once

#include <QWidget>

namespace bumpless {

class BackgroundBuild;

/// A drawing of the shared sectors, above the listing.
QWidget* makeBytecodePage(BackgroundBuild& build);

}  // namespace bumpless
