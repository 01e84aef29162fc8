#include "resources/theme/theme.h"

#include <QApplication>
#include <QPalette>
#include <QScopedValueRollback>
#include <array>

#include "resources/theme/style.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

struct Shades {
    QRgb light, dark;
};

// In the order of Role.
constexpr auto kShades = std::to_array<Shades>({
    {0xECEDEE, 0x25282B},
    {0xFBFBFC, 0x1C1E21},
    {0xF3F4F5, 0x222528},
    {0xCDD1D5, 0x3C4146},
    {0xD3E2F4, 0x2C425C},
    {0x1F2326, 0xE2E4E6},
    {0x596067, 0xA0A7AE},
    {0x1F5FA8, 0x7DB3F0},
    {0xB3261E, 0xFF8A80},
    {0x8A5700, 0xF0B849},
    {0x7B3FA0, 0xD0A2F0},
    {0x2B5490, 0x8FB4E3},
    {0x1B6670, 0x7CC4C9},
    {0x44632B, 0xA9C58F},
    {0x5C646C, 0x949CA4},
});
static_assert(kShades.size() == static_cast<std::size_t>(Role::Comment) + 1);

QPalette themedPalette() {
    QPalette palette(Theme::color(Role::Surface), Theme::color(Role::Surface));
    for (const auto text : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText,
                            QPalette::HighlightedText}) {
        palette.setColor(text, Theme::color(Role::Text));
        QColor faded = Theme::color(Role::Secondary);
        faded.setAlpha(185);
        palette.setColor(QPalette::Disabled, text, faded);
    }
    palette.setColor(QPalette::Base, Theme::color(Role::Base));
    palette.setColor(QPalette::ToolTipBase, Theme::color(Role::Base));
    palette.setColor(QPalette::AlternateBase, Theme::color(Role::AlternateBase));
    palette.setColor(QPalette::Highlight, Theme::color(Role::SelectionFill));
    palette.setColor(QPalette::PlaceholderText, Theme::color(Role::Secondary));
    palette.setColor(QPalette::Link, Theme::color(Role::Selection));
    palette.setColor(QPalette::Mid, Theme::color(Role::Border));
    return palette;
}

// Colours are spelled out because a style sheet does not follow later changes of the palette.
QString themedStyleSheet() {
    return QStringLiteral(R"(
        QToolBar { border: none; border-bottom: 1px solid %1; padding: 3px; spacing: 2px; }
        QStatusBar { border-top: 1px solid %1; }
        QStatusBar::item { border: none; }
        QMainWindow::separator { background: %1; width: 1px; height: 1px; }
        QDockWidget::title { background: %2; padding: 5px 8px; }
        QTreeView, QTableView, QListView { border: none; gridline-color: %1; }
        QHeaderView::section { background: %2; color: %4; padding: 4px 6px; border: none;
                               border-right: 1px solid %1; border-bottom: 1px solid %1; }
        QTabWidget::pane { border: none; }
        QTabBar::tab { background: %2; color: %4; padding: 6px 12px; border-bottom: 2px solid transparent; }
        QTabBar::tab:selected { background: %3; color: %5; border-bottom-color: %6; }
        QAbstractItemView::indicator:unchecked { border: 1px solid %4; border-radius: 2px; width: 11px; height: 11px; }
        QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
        QsciSciListBox { border: 1px solid %4; }
        QToolButton:checked { background: %7; border: 1px solid %1; border-radius: 3px; }
        QToolTip { background: %3; color: %5; border: 1px solid %1; padding: 4px; })")
        .arg(Theme::color(Role::Border).name(), Theme::color(Role::Surface).name(), Theme::color(Role::Base).name(),
             Theme::color(Role::Secondary).name(), Theme::color(Role::Text).name(),
             Theme::color(Role::Selection).name(), Theme::color(Role::SelectionFill).name());
}

}  // namespace

Theme& Theme::instance() {
    static Theme theme;
    return theme;
}

void Theme::setMode(Mode mode) {
    mode_ = mode;
    QFont font = QApplication::font();
    font.setFamilies({"Inter", "DejaVu Sans"});
    QApplication::setFont(font);
    QApplication::setStyle(makeStyle());
    // The desktop gives these fonts of their own.
    for (const char* kind : {"QMenuBar", "QMenu"}) QApplication::setFont(font, kind);
    QApplication::setPalette(themedPalette());
    qApp->setStyleSheet(themedStyleSheet());
    Q_EMIT changed();
}

QColor Theme::color(Role role) {
    const Shades& shades = kShades[static_cast<std::size_t>(role)];
    return instance().mode_ == Mode::Dark ? shades.dark : shades.light;
}

void Theme::onPaper(const std::function<void()>& draw) {
    const QScopedValueRollback light(instance().mode_, Mode::Light);
    draw();
}

QFont Theme::codeFont() {
    // DejaVu has no ligatures, which would hide what was typed in `:=`, `=>` and `<>`.
    QFont font("DejaVu Sans Mono", 10);
    font.setStyleHint(QFont::Monospace);
    return font;
}

}  // namespace bumpless
