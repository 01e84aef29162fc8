#include "editors/text/find_bar.h"

#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>

#include "editors/text/st_editor.h"

namespace bumpless {

FindBar::FindBar(Workspace& workspace, StEditor& editor)
    : workspace_(workspace), editor_(editor), sought_(new QLineEdit), replacement_(new QLineEdit) {
    sought_->setPlaceholderText(tr("Find"));
    replacement_->setPlaceholderText(tr("Replace with"));
    addWidget(sought_);
    notFound_ = addWidget(new QLabel(tr("Not found")));
    notFound_->setVisible(false);
    addAction(tr("Next"), this, &FindBar::findNext);
    addWidget(replacement_);
    addAction(tr("Replace"), this, [this] {
        if (editor_.hasSelectedText() && editor_.selectedText().compare(sought_->text(), Qt::CaseInsensitive) == 0) {
            editor_.replaceSelectedText(replacement_->text());
        }
        findNext();
    });
    addAction(tr("Replace all"), this, &FindBar::replaceAll);
    addAction(tr("Close"), this, &QWidget::hide);
    connect(sought_, &QLineEdit::returnPressed, this, &FindBar::findNext);
    hide();
}

void FindBar::open() {
    if (editor_.hasSelectedText()) sought_->setText(editor_.selectedText());
    show();
    sought_->selectAll();
    sought_->setFocus();
}

void FindBar::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Escape) return QToolBar::keyPressEvent(event);
    hide();
    editor_.setFocus();
}

void FindBar::findNext() { notFound_->setVisible(!editor_.findFirst(sought_->text(), false, false, false, true)); }

void FindBar::replaceAll() {
    const bool found = !sought_->text().isEmpty() && editor_.text().contains(sought_->text(), Qt::CaseInsensitive);
    notFound_->setVisible(!found);
    if (!found) return;
    rewrite::Edits edits;
    const QString text = editor_.text();
    const QString sought = sought_->text();
    std::uint32_t offset = 0;
    for (qsizetype from = 0, at = 0; (at = text.indexOf(sought, from, Qt::CaseInsensitive)) >= 0;
         from = at + sought.size()) {
        const auto begin = std::uint32_t(offset + text.mid(from, at - from).toUtf8().size());
        offset = std::uint32_t(begin + text.mid(at, sought.size()).toUtf8().size());
        edits.push_back({{editor_.file(), begin, offset}, replacement_->text().toStdString()});
    }
    workspace_.applyUnchecked(tr("Replace all"), std::move(edits));
}

}  // namespace bumpless
