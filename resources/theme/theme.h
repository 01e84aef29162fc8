#pragma once

#include <QColor>
#include <QFont>
#include <QObject>
#include <functional>

namespace bumpless {

/// The workstation's colours and fonts. A healthy plant is grey; strong colour means abnormal.
class Theme : public QObject {
    Q_OBJECT

public:
    enum class Mode { Light, Dark };
    enum class Role {
        // Backgrounds and lines
        Surface,  ///< windows and bars
        Base,     ///< editors and lists
        AlternateBase,
        Border,
        SelectionFill,
        // Text; each is legible on Surface and Base
        Text,
        Secondary,
        Selection,
        Fault,
        Warning,
        Forced,
        Keyword,
        Type,
        Literal,
        Comment,
    };

    static Theme& instance();

    /// Restyles the whole application. Call it once at start, and again to switch.
    void setMode(Mode mode);
    Mode mode() const { return mode_; }

    static QColor color(Role role);
    /// While `draw` runs, color() gives the light theme's colours, which suit paper.
    static void onPaper(const std::function<void()>& draw);
    /// Fixed-width, for source text and live values.
    static QFont codeFont();

Q_SIGNALS:
    void changed();

private:
    Mode mode_ = Mode::Light;
};

}  // namespace bumpless
