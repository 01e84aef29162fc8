#include "editors/diagram/canvas/picture.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "editors/diagram/canvas/diagram_scene.h"
#include "resources/theme/theme.h"

namespace bumpless {

void exportPicture(std::shared_ptr<const DiagramState> state, const QString& path) {
    const QString title = QString::fromStdString(state->sheet.pou);
    DiagramScene scene(nullptr);
    scene.show(std::move(state));
    const QRectF area = scene.content().adjusted(-50, -20, 50, 20);
    const auto draw = [&](QPaintDevice& device) {
        QPainter painter(&device);
        const QRectF page({}, area.size());
        painter.fillRect(page, Qt::white);
        Theme::onPaper([&] { scene.render(&painter, page, area); });
    };
    QBuffer bytes;
    bytes.open(QIODevice::WriteOnly);
    if (path.endsWith(".svg", Qt::CaseInsensitive)) {
        QSvgGenerator svg;
        svg.setOutputDevice(&bytes);
        svg.setTitle(title.toHtmlEscaped());
        svg.setSize(area.size().toSize());
        svg.setViewBox(QRectF({}, area.size()));
        draw(svg);
    } else {
        QPdfWriter pdf(&bytes);
        pdf.setTitle(title);
        pdf.setResolution(72);
        pdf.setPageSize(QPageSize(area.size(), QPageSize::Point, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        draw(pdf);
    }
    writeFileAtomically(path.toStdString(), bytes.data().toStdString());
}

}  // namespace bumpless
