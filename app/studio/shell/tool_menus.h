#pragma once

class QMenu;
class QWidget;

namespace bumpless {

/// Gives what is on a pane's tool bars entries in a menu. A button that opens a menu becomes a submenu, if those are
/// wanted.
void addToolsOf(const QWidget& pane, QMenu& menu, bool withSubmenus = true);

/// For a menu that is filled anew each time that it opens.
void clearWithSubmenus(QMenu& menu);

}  // namespace bumpless
