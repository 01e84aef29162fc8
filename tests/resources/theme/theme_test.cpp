#include "resources/theme/theme.h"

#include <QImage>
#include <QTest>
#include <cmath>

#include "resources/theme/icons.h"

using namespace bumpless;

namespace {

// Relative luminance and contrast as WCAG defines them.
double luminance(const QColor& color) {
    const auto linear = [](double v) { return v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4); };
    return 0.2126 * linear(color.redF()) + 0.7152 * linear(color.greenF()) + 0.0722 * linear(color.blueF());
}

double contrast(const QColor& a, const QColor& b) {
    const double ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05);
    return std::max(ratio, 1 / ratio);
}

}  // namespace

class ThemeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyTextColourIsLegible() {
        for (const auto mode : {Theme::Mode::Light, Theme::Mode::Dark}) {
            Theme::instance().setMode(mode);
            for (int role = int(Theme::Role::Text); role <= int(Theme::Role::Comment); ++role) {
                for (const auto background : {Theme::Role::Surface, Theme::Role::Base}) {
                    QVERIFY2(contrast(Theme::color(Theme::Role(role)), Theme::color(background)) >= 5,
                             qPrintable(QString("role %1").arg(role)));
                }
            }
        }
    }

    void anIconFollowsTheTheme() {
        Theme::instance().setMode(Theme::Mode::Light);
        const QIcon add = icon(Icon::Add);
        QCOMPARE(add.pixmap(64).toImage().pixelColor(32, 32), QColor(0x1F2326));
        Theme::instance().setMode(Theme::Mode::Dark);
        QCOMPARE(add.pixmap(64).toImage().pixelColor(32, 32), QColor(0xE2E4E6));
    }
};

QTEST_MAIN(ThemeTest)
#include "theme_test.moc"
