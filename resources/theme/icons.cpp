#include "resources/theme/icons.h"

#include <QIconEngine>
#include <QPainter>
#include <QSvgRenderer>

namespace bumpless {
namespace {

// SVG outlines on a grid of 16.
const char* outline(Icon name) {
    switch (name) {
    case Icon::Application: return "M1.5 1.5h13v13h-13z M3.5 11h2c3 0 2-6 5-6h2";
    case Icon::New: return "M3.5 1.5h6l3 3v10h-9z M8 7v5 M5.5 9.5h5";
    case Icon::Open: return "M1.5 3.5h4.5l1.5 2h7v8h-13z";
    case Icon::Save: return "M2.5 2.5h9l2 2v9h-11z M5.5 2.5v3h4v-3 M5 13.5v-4h6v4";
    case Icon::Undo: return "M5.5 3l-3 3 3 3 M2.5 6h7.5a3.5 3.5 0 0 1 0 7h-3";
    case Icon::Redo: return "M10.5 3l3 3-3 3 M13.5 6h-7.5a3.5 3.5 0 0 0 0 7h3";
    case Icon::Find: return "M2 6.5a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0 M10 10l4 4";
    case Icon::Add: return "M8 3v10 M3 8h10";
    case Icon::Remove: return "M2.5 4.5h11 M6 4.5v-2h4v2 M4 4.5l.5 9h7l.5-9";
    case Icon::Build: return "M2.5 8.5l3.5 3.5 7.5-8";
    case Icon::Download: return "M8 1.5v8 M5 6.5l3 3 3-3 M2.5 10.5v3h11v-3";
    case Icon::Connect: return "M6 1.5v3 M10 1.5v3 M4 4.5h8v3a4 4 0 0 1-8 0z M8 11.5v3";
    case Icon::Disconnect: return "M6 1.5v3 M10 1.5v3 M4 4.5h8v3a4 4 0 0 1-8 0z M8 11.5v3 M2 14l12-12";
    case Icon::Start: return "M4.5 2.5l9 5.5-9 5.5z";
    case Icon::Stop: return "M3.5 3.5h9v9h-9z";
    case Icon::Pause: return "M5.5 3v10 M10.5 3v10";
    case Icon::Step: return "M3.5 3l6.5 5-6.5 5z M12.5 3v10";
    case Icon::Core:
        return "M4 4h8v8h-8z M6.5 1.5v2.5 M9.5 1.5v2.5 M6.5 12v2.5 M9.5 12v2.5 M1.5 6.5h2.5 M1.5 9.5h2.5 M12 6.5h2.5 "
               "M12 9.5h2.5";
    case Icon::Task: return "M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0 M8 4.5v3.5l2.5 1.5";
    case Icon::Program: return "M3.5 1.5h6l3 3v10h-9z M6 8h4 M6 11h4";
    case Icon::FunctionBlock: return "M4.5 2.5h7v11h-7z M1.5 5.5h3 M1.5 10.5h3 M11.5 5.5h3";
    case Icon::Function: return "M12 2.5c-6-1-2 12-8 11 M5 6.5h6";
    case Icon::Type: return "M8 1.5l6 3.5v6l-6 3.5-6-3.5v-6z M2 5l6 3.5 6-3.5 M8 8.5v6";
    case Icon::Variables: return "M1.5 2.5h13v11h-13z M1.5 6h13 M1.5 9.5h13 M6 2.5v11";
    case Icon::Watch: return "M1 8q7-9 14 0q-7 9-14 0z M6.5 8a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0";
    case Icon::Force: return "M2 2h12v12h-12z M10.5 5h-4.5v6.5 M6 8h3.5";
    case Icon::Error: return "M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0 M6 6l4 4 M10 6l-4 4";
    case Icon::Warning: return "M8 2l6.5 11.5h-13z M8 6.5v3 M8 11.5v.1";
    case Icon::Diagram: return "M1.5 2.5h4v4h-4z M10.5 8.5h4v5h-4z M5.5 4.5h2.5v6h2.5";
    case Icon::Library: return "M2.5 2.5h3v11h-3z M5.5 4.5h3v9h-3 M9.5 4.5l2.5-.7 2.3 9-2.5.7z";
    case Icon::Comment: return "M1.5 2.5h13v8h-7l-3 3v-3h-3z";
    case Icon::Fit: return "M2 5.5v-3.5h3.5 M10.5 2h3.5v3.5 M14 10.5v3.5h-3.5 M5.5 14h-3.5v-3.5";
    case Icon::Arrange: return "M1.5 2.5h4v3h-4z M1.5 10.5h4v3h-4z M10.5 6.5h4v3h-4z M5.5 4h2.5v8h-2.5 M8 8h2.5";
    case Icon::Import: return "M1.5 8h8 M6.5 5l3 3-3 3 M9.5 2.5h4v11h-4";
    case Icon::Export: return "M6.5 8h8 M11.5 5l3 3-3 3 M6.5 2.5h-4v11h4";
    case Icon::Trend: return "M1.5 2v11.5h13 M3.5 10.5l3-4.5 3 2.5 4.5-5.5";
    case Icon::Alarm: return "M2.5 11.5c2-2 0-9 5.5-9s3.5 7 5.5 9z M6.5 13.8h3";
    case Icon::Operator: return "M1.5 2.5h13v8.5h-13z M5.5 13.5h5 M8 11v2.5";
    case Icon::Station: return "M1.5 3.5h5v9h-5z M9.5 3.5h5v9h-5z M6.5 8h3 M3.5 6h1 M11.5 6h1";
    case Icon::Device: return "M1.5 4.5h13v6h-13z M4.5 10.5v3 M8 10.5v3 M11.5 10.5v3 M4 7.5h2";
    case Icon::Switchover: return "M2.5 5.5h11l-3-3 M13.5 10.5h-11l3 3";
    case Icon::Close: return "M4.5 4.5l7 7 M11.5 4.5l-7 7";
    case Icon::Upgrade: return "M8 10.5v-8 M5 5.5l3-3 3 3 M2.5 10.5v3h11v-3";
    }
    return "";
}

class OutlineIcon final : public QIconEngine {
public:
    OutlineIcon(Icon name, Theme::Role role) : name_(name), role_(role) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State) override {
        const QString svg =
            QStringLiteral(R"(<svg viewBox="0 0 16 16"><path d="%1" fill="none" stroke="%2" )"
                           R"(stroke-opacity="%3" stroke-width="1.2" stroke-linecap="round" )"
                           R"(stroke-linejoin="round"/></svg>)")
                .arg(outline(name_), Theme::color(role_).name(), mode == QIcon::Disabled ? "0.35" : "1");
        QSvgRenderer(svg.toUtf8()).render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap result(size);
        result.fill(Qt::transparent);
        QPainter painter(&result);
        paint(&painter, result.rect(), mode, state);
        return result;
    }

    QIconEngine* clone() const override { return new OutlineIcon(name_, role_); }

private:
    Icon name_;
    Theme::Role role_;
};

}  // namespace

QIcon icon(Icon name, Theme::Role role) { return QIcon(new OutlineIcon(name, role)); }

}  // namespace bumpless
