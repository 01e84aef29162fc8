#include "upgrade/wizard/report_view.h"

#include <QDateTime>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QHeaderView>
#include <QLabel>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "compiler/project/project.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "upgrade/procedure/report.h"

namespace bumpless::upgrade {

ReportView::ReportView() : text_(new QPlainTextEdit) {
    QFont font = Theme::codeFont();
    font.setPointSize(9);
    text_->setFont(font);
    text_->setReadOnly(true);
    auto* button = new QPushButton(icon(Icon::Save), tr("Save report…"));
    button->setAutoDefault(false);
    connect(button, &QPushButton::clicked, this, &ReportView::save);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(text_);
    layout->addWidget(button, 0, Qt::AlignLeft);
}

void ReportView::setItem(const History::Item& item) {
    const QString text = translated(report(item.journal, item.station));
    if (text != text_->toPlainText()) text_->setPlainText(text);
    const QDateTime began = QDateTime::fromMSecsSinceEpoch(item.journal.entries.front().time, Qt::UTC);
    fileName_ = wordFor(item.journal.kind).text + began.toString("-yyyyMMdd-HHmmss") + ".txt";
}

void ReportView::save() {
    auto* dialog = new QFileDialog(this, tr("Save report"), fileName_, tr("Text (*.txt)"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    connect(dialog, &QFileDialog::fileSelected, this, [this](const QString& path) {
        try {
            writeFileAtomically(path.toStdString(), text_->toPlainText().toStdString());
        } catch (const std::runtime_error& error) {
            QMessageBox::warning(this, tr("Save report"), "<p>" + translated(messageOf(error)).toHtmlEscaped());
        }
    });
    dialog->open();
}

QWidget* makeHistoryWindow(const QString& historyFile, QWidget* parent) {
    const std::vector<History::Item> items = History(historyFile.toStdString()).items();
    auto* window = new QDialog(parent);
    window->setAttribute(Qt::WA_DeleteOnClose);
    window->setObjectName("upgradeHistory");
    window->setWindowTitle(ReportView::tr("Upgrade history"));
    auto* layout = new QVBoxLayout(window);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QObject::connect(buttons, &QDialogButtonBox::rejected, window, &QDialog::reject);
    if (items.empty()) {
        auto* hint = new QLabel(ReportView::tr(
            "Each upgrade and rollback that you make on this workstation will be listed here, with its report."));
        hint->setMargin(30);
        layout->addWidget(hint);
        layout->addWidget(buttons);
        return window;
    }
    auto* list = new QTreeWidget;
    list->setRootIsDecorated(false);
    list->setHeaderLabels({ReportView::tr("Began"), ReportView::tr("Kind"), ReportView::tr("From"),
                           ReportView::tr("To"), ReportView::tr("Outcome"), ReportView::tr("Hold"),
                           ReportView::tr("Station")});
    list->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list->setStyleSheet("QTreeView::item { padding: 3px 14px 3px 2px }");
    const QStringList kinds{ReportView::tr("upgrade"), ReportView::tr("rollback")};
    const QStringList outcomes{ReportView::tr("unfinished"), ReportView::tr("completed"), ReportView::tr("cancelled"),
                               ReportView::tr("failed")};
    for (const auto& [station, journal] : items) {
        const QString began = QDateTime::fromMSecsSinceEpoch(journal.entries.front().time).toString("yyyy-MM-dd HH:mm");
        new QTreeWidgetItem(list, {began, kinds.value(int(journal.kind)), journal.from.version.c_str(),
                                   journal.to.version.c_str(), outcomes.value(int(journal.outcome)),
                                   journal.holdNs ? holdText(*journal.holdNs).c_str() : "", station.c_str()});
    }
    auto* view = new ReportView;
    QObject::connect(list, &QTreeWidget::currentItemChanged, view, [=](QTreeWidgetItem* row) {
        if (row != nullptr) view->setItem(items.at(list->indexOfTopLevelItem(row)));
    });
    list->setCurrentItem(list->topLevelItem(0));
    layout->addWidget(list, 1);
    layout->addWidget(view, 3);
    layout->addWidget(buttons);
    window->resize(900, 620);
    return window;
}

}  // namespace bumpless::upgrade
