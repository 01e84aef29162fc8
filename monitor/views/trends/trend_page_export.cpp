#include <QBuffer>
#include <QComboBox>
#include <QFileDialog>
#include <array>
#include <ostream>
#include <system_error>

#include "monitor/historian/archive/csv.h"
#include "monitor/views/trends/trend_page.h"
#include "runtime/linux/os/files.h"

namespace bumpless {

using namespace trends;

namespace {

/// Lets a stream write to a file that is replaced only once it is complete.
class Replacement : public std::streambuf {
public:
    explicit Replacement(const QString& path) : file_(path.toStdString(), os::StagedFile::Kind::Document) {
        setp(buffer_.begin(), buffer_.end());
    }
    void commit() {
        sync();
        file_.commit();
    }

private:
    int sync() override {
        file_.append({pbase(), pptr()});
        setp(buffer_.begin(), buffer_.end());
        return 0;
    }
    int overflow(int letter) override {
        sync();
        return letter == EOF ? 0 : sputc(static_cast<char>(letter));
    }

    os::StagedFile file_;
    std::array<char, 1 << 16> buffer_;
};

QString cannotWrite(const QString& path, const std::system_error& error) {
    return TrendPage::tr("Cannot write %1: %2").arg(path, error.code().message().c_str());
}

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
                       try {
                           Replacement replacement(path);
                           std::ostream out(&replacement);
                           out.exceptions(std::ios::badbit);
                           query.stop = stop;
                           writeCsv(database, query, out);
                           if (!stop.stop_requested()) replacement.commit();
                       } catch (const std::system_error& error) {
                           throw std::runtime_error(cannotWrite(path, error).toStdString());
                       }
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
    QBuffer png;
    picture.save(&png, "PNG");
    os::StagedFile(path.toStdString(), png.data().toStdString(), os::StagedFile::Kind::Document).commit();
    Q_EMIT historian_.exported(path);
} catch (const std::system_error& error) {
    Q_EMIT historian_.failed(cannotWrite(path, error));
}

}  // namespace bumpless
