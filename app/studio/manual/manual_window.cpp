#include "app/studio/manual/manual_window.h"

#include <QDir>
#include <QLineEdit>
#include <QListWidget>
#include <QSplitter>
#include <QToolBar>
#include <QVBoxLayout>

#include "app/studio/manual/manual_page.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"

namespace bumpless {
namespace {

/// In the order of the README's table.
QStringList allTopics() {
    const QString readme = ManualPage::markdownOf(ManualPage::urlOf("../README.md"));
    const QDir docs(":" + ManualPage::urlOf({}).path());
    QStringList topics;
    for (const QString& folder : docs.entryList(QDir::Dirs | QDir::NoDotAndDotDot)) {
        for (const QString& file : QDir(docs.filePath(folder)).entryList({"*.md"})) topics << folder + '/' + file;
    }
    std::ranges::stable_sort(topics, {},
                             [&](const QString& topic) { return std::size_t(readme.lastIndexOf("(docs/" + topic)); });
    topics.prepend("../README.md");
    return topics;
}

}  // namespace

ManualWindow::ManualWindow() : sought_(new QLineEdit), contents_(new QListWidget), page_(new ManualPage) {
    setWindowTitle(tr("Bumpless manual"));
    setWindowIcon(icon(Icon::Library, Theme::Role::Selection));
    setAttribute(Qt::WA_QuitOnClose, false);
    resize(1100, 700);

    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    QAction* back = tools->addAction(icon(Icon::Undo), tr("Back"), QKeySequence::Back, page_, &ManualPage::backward);
    QAction* forward =
        tools->addAction(icon(Icon::Redo), tr("Forward"), QKeySequence::Forward, page_, &ManualPage::forward);
    for (QAction* action : {back, forward}) action->setEnabled(false);
    connect(page_, &ManualPage::backwardAvailable, back, &QAction::setEnabled);
    connect(page_, &ManualPage::forwardAvailable, forward, &QAction::setEnabled);
    sought_->setPlaceholderText(tr("Search the manual (Ctrl+F). Enter finds the next place"));
    sought_->setClearButtonEnabled(true);
    tools->addWidget(sought_);
    addAction(tr("Search"), QKeySequence::Find, sought_, qOverload<>(&QWidget::setFocus));
    addAction(tr("Close"), Qt::Key_Escape, this, &QWidget::close);

    contents_->setSpacing(2);
    contents_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    contents_->setStyleSheet("QListWidget { background: transparent }");
    hintWhenEmpty(contents_, tr("No page has these words. Try fewer."));
    auto* split = new QSplitter;
    split->addWidget(contents_);
    split->addWidget(page_);
    split->setStretchFactor(1, 1);
    split->setSizes({230, 870});
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(split, 1);

    listPages();
    connect(sought_, &QLineEdit::textChanged, this, &ManualWindow::filter);
    connect(sought_, &QLineEdit::returnPressed, this, [this] {
        if (page_->find(sought_->text()) || contents_->count() == 0) return;
        contents_->setCurrentRow((contents_->currentRow() + 1) % contents_->count());
        page_->reveal(sought_->text());
    });
    connect(contents_, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
        if (!item) return;
        page_->setSource(item->data(Qt::UserRole).toUrl());
        page_->reveal(sought_->text());
    });
    connect(page_, &ManualPage::sourceChanged, this, &ManualWindow::followPage);
}

void ManualWindow::listPages() {
    const QSignalBlocker quiet(contents_);
    contents_->clear();
    for (const QString& topic : allTopics()) {
        const QUrl url = ManualPage::urlOf(topic);
        const QString text = ManualPage::markdownOf(url);
        if (!text.simplified().contains(sought_->text(), Qt::CaseInsensitive)) continue;
        const QString title = text.section('\n', 0, 0).remove('#').trimmed();
        (new QListWidgetItem(title, contents_))->setData(Qt::UserRole, url);
    }
}

void ManualWindow::filter() {
    listPages();
    followPage();
    if (!contents_->currentItem()) contents_->setCurrentRow(0);
    page_->reveal(sought_->text());
}

void ManualWindow::followPage() {
    const QSignalBlocker quiet(contents_);
    contents_->setCurrentRow(-1);
    for (int row = 0; row < contents_->count(); ++row) {
        if (contents_->item(row)->data(Qt::UserRole).toUrl().path() == page_->shown().path())
            contents_->setCurrentRow(row);
    }
}

void ManualWindow::showTopic(const QString& topic, const QString& word) {
    sought_->clear();
    page_->setFocus();
    show();  // first, since the place of a heading depends on the width
    raise();
    activateWindow();
    page_->setSource(ManualPage::urlOf(topic));
    page_->reveal(word);
}

}  // namespace bumpless
