#include <QComboBox>
#include <QFileDialog>
#include <QSaveFile>
#include <ostream>

#include "monitor/historian/archive/csv.h"
#include "monitor/views/trends/trend_page.h"
#include "resources/translations/translated.h"

namespace bumpless {

using namespace trends;

namespace {

/// Lets a stream write to a file that is replaced only once it is complete.
class Replacement : public std::streambuf {
public:
    explicit Replacement(const QString& path) : file(path) {
        if (!file.open(QIODevice::WriteOnly)) fail();
    }
    void commit() {
        // Before Qt 6.8, commit() misses a full disk in its own last write, and puts the short file in place.
        if (!file.flush() || !file.commit()) fail();
    }

    [[noreturn]] void fail() const {
        throw std::runtime_error(
            TrendPage::tr("Cannot write %1: %2").arg(file.fileName(), file.errorString()).toStdString());
    }

    QSaveFile file;

private:
    std::streamsize xsputn(const char* text, std::streamsize size) override { return file.write(text, size); }
    int overflow(int letter) override { return file.putChar(static_cast<char>(letter)) ? 0 : EOF; }
};

}  // namespace

void TrendPage::askForFile(const QString& suffix, void (TrendPage::*write)(const QString&)) {
    auto* dialog = new QFileDialog(this, tr("Export"), {}, suffix.toUpper() + " (*." + suffix + ")");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(suffix);
    dialog->selectFile(groups_->currentText().replace('/', '-'));
    connect(dialog, &QFileDialog::fileSelected, this, write);
    dialog->open();
}

void TrendPage::exportCsv(const QString& path) {
    if (!historian_.database()) return Q_EMIT historian_.failed(tr("There are no records to export."));
    const TrendWindow& window = canvas_->timeWindow();
    Query query{group().variables(), window.from(), window.until() + 1};
    historian_.run(&historian_, Priority::Export,
                   [=, historian = &historian_](Database& database, const std::stop_token& stop) mutable {
                       Replacement target(path);
                       std::ostream out(&target);
                       query.stop = stop;
                       writeCsv(database, query, out);
                       if (!stop.stop_requested()) target.commit();
                       return [=] { Q_EMIT historian->exported(path); };
                   });
}

void TrendPage::exportPng(const QString& path) try {
    QImage picture((canvas_->sceneRect().size() * 2).toSize(), QImage::Format_RGB32);
    picture.setDevicePixelRatio(2);
    QPainter painter(&picture);
    painter.setRenderHint(QPainter::Antialiasing);
    canvas_->render(&painter, canvas_->sceneRect(), canvas_->mapFromScene(canvas_->sceneRect()).boundingRect(),
                    Qt::IgnoreAspectRatio);
    painter.end();
    Replacement target(path);
    if (!picture.save(&target.file, "PNG")) target.fail();
    target.commit();
    Q_EMIT historian_.exported(path);
} catch (const std::runtime_error& error) {
    Q_EMIT historian_.failed(translated(error.what()));
}

}  // namespace bumpless
