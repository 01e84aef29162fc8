#include <QBuffer>
#include <QDateTime>
#include <QPainter>
#include <QPdfWriter>

#include "editors/diagram/canvas/diagram_scene.h"
#include "editors/document/responsive.h"
#include "editors/printing/printout.h"

namespace bumpless {
namespace {

constexpr int kLeft = 40, kTop = 60, kBottom = kTop + Printout::kLines * Printout::kLineHeight;

QFont paperFont(bool bold) {
    QFont font = Theme::codeFont();
    font.setPixelSize(8);
    font.setBold(bold);
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

void drawMargins(QPainter& painter, const QString& title, const QString& origin, const QString& number) {
    const QRectF head(kLeft, kTop - 28, Printout::kWidth, 14), foot(kLeft, kBottom + 10, Printout::kWidth, 14);
    painter.setPen(QPen(Qt::black, 0.5));
    painter.drawLine(head.bottomLeft(), head.bottomRight());
    painter.drawLine(foot.topLeft(), foot.topRight());
    painter.setFont(paperFont(true));
    painter.drawText(head, Qt::AlignVCenter, title);
    painter.setFont(paperFont(false));
    painter.drawText(foot, Qt::AlignVCenter, origin);
    painter.drawText(foot, Qt::AlignVCenter | Qt::AlignRight, number);
}

}  // namespace

void writePdf(const Printout& printout, const QString& path, const std::function<bool(int)>& goOn) {
    QBuffer bytes;
    bytes.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&bytes);
    pdf.setTitle(printout.name);
    pdf.setCreator("Bumpless");
    pdf.setResolution(72);
    pdf.setPageSize(QPageSize(QPageSize::A4));
    pdf.setPageMargins({});
    QPainter painter(&pdf);
    const QString origin = printout.name.left(60) + ", " + QDateTime::currentDateTime().toString("yyyy-MM-dd HH:mm");
    DiagramScene scene(nullptr);
    int done = 0;
    for (const Printout::Page& page : printout.pages) {
        if (!goOn(done)) return;
        if (done++ > 0) pdf.newPage();
        drawMargins(painter, page.title, origin, QObject::tr("Page %1 of %2").arg(done).arg(printout.pages.size()));
        int top = kTop;
        for (const Printout::Line& line : page.lines) {
            painter.setFont(paperFont(line.bold));
            painter.drawText(kLeft, (top += Printout::kLineHeight) - 2, line.text);
        }
        if (!page.tile) continue;
        if (scene.sharedState() != page.tile->diagram) scene.show(page.tile->diagram);
        const QRectF place(QPointF(kLeft, top), page.tile->area.size() * page.tile->scale);
        Theme::onPaper([&] { scene.render(&painter, place, page.tile->area); });
    }
    painter.end();
    stayingResponsive([&] { writeFileAtomically(path.toStdString(), bytes.data().toStdString()); });
}

}  // namespace bumpless
