#include "app/studio/project/bytecode_page.h"

#include <QPainter>
#include <QPlainTextEdit>
#include <QVBoxLayout>

#include "app/studio/project/background_build.h"
#include "compiler/backend/codegen/listing.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

constexpr int kRowHeight = 74, kMargin = 12;

/// A bar for each sector, in which each variable is as wide as its bytes.
class MemoryMap : public QWidget {
public:
    void setResult(std::shared_ptr<const BackgroundBuild::Result> result) {
        result_ = std::move(result);
        setFixedHeight(std::max(1, int(result_->layout.sectors.size())) * kRowHeight + kMargin);
        update();
    }

protected:
    void paintEvent(QPaintEvent*) override {
        if (!result_) return;
        QPainter painter(this);
        if (result_->layout.sectors.empty() && result_->failure.isEmpty()) {
            painter.drawText(
                rect(), Qt::AlignCenter,
                BackgroundBuild::tr("No variable is shared yet. Mark one in the Shared columns under Variables."));
        }
        int top = kMargin;
        for (const codegen::Sector& sector : result_->layout.sectors) {
            drawSector(painter, sector, top);
            top += kRowHeight;
        }
    }

private:
    void drawSector(QPainter& painter, const codegen::Sector& sector, int top) const {
        const auto& cores = result_->analysis->model.cores;
        QStringList readers;
        for (const std::size_t reader : sector.readers) readers << cores[reader].name.c_str();
        painter.setPen(Theme::color(Theme::Role::Text));
        painter.drawText(kMargin, top + 12,
                         BackgroundBuild::tr("%1 writes, %2 reads: %3 bytes at offset %4")
                             .arg(cores[sector.writer].name.c_str(), readers.join(", "))
                             .arg(sector.shared.size)
                             .arg(sector.shared.offset));
        const double scale = double(width() - 2 * kMargin) / std::max(1U, sector.shared.size);
        for (const auto& [variable, offset] : sector.entries) {
            const QRectF cell(kMargin + offset * scale, top + 20, variable->type->size * scale, 42);
            const auto fitted = [&](const std::string& text) {
                return fontMetrics().elidedText(text.c_str(), Qt::ElideRight, int(cell.width()) - 4);
            };
            painter.setPen(Theme::color(Theme::Role::Selection));
            painter.setBrush(Theme::color(Theme::Role::SelectionFill));
            painter.drawRect(cell);
            painter.setPen(Theme::color(Theme::Role::Text));
            painter.drawText(
                cell, Qt::AlignCenter,
                fitted(variable->name) + "\n" + fitted(variable->type->name + " +" + std::to_string(offset)));
        }
    }

    std::shared_ptr<const BackgroundBuild::Result> result_;
};

}  // namespace

QWidget* makeBytecodePage(BackgroundBuild& build) {
    auto* page = new QWidget;
    auto* map = new MemoryMap;
    auto* listing = new QPlainTextEdit;
    listing->setReadOnly(true);
    listing->setFrameShape(QFrame::NoFrame);
    listing->setLineWrapMode(QPlainTextEdit::NoWrap);
    listing->setFont(Theme::codeFont());
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins({});
    layout->addWidget(map);
    layout->addWidget(listing);
    const auto refresh = [map, listing, &build] {
        const auto result = build.result();
        if (!result) return;
        map->setResult(result);
        listing->setPlainText(result->failure.isEmpty()
                                  ? QString::fromStdString(codegen::listing(result->application.image, result->layout))
                                  : result->failure);
    };
    refresh();
    QObject::connect(&build, &BackgroundBuild::finished, page, refresh);
    return page;
}

}  // namespace bumpless
