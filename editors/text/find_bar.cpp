#include "editors/text/find_bar.h"

#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>

#include "editors/text/st_editor.h"

namespace bumpless {

FindBar::FindBar(Workspace& workspace, StEditor& editor)
    : workspace_(workspace), editor_(editor), fields_(this), outcome_(new QLabel) {
    outcome_->setTextFormat(Qt::PlainText);
    addWidget(fields_.sought);
    addActions({fields_.sameCase, fields_.wholeWords, fields_.pattern});
    addAction(tr("Previous"), this, [this] { find(Direction::Previous); });
    addAction(tr("Next"), this, [this] { find(Direction::Next); });
    addWidget(outcome_);
    addWidget(fields_.replacement);
    addAction(tr("Replace"), this, &FindBar::replace);
    addAction(tr("Replace all"), this, [this] { workspace_.applyUnchecked(tr("Replace all"), matches()); });
    addAction(tr("Close"), this, &QWidget::hide);
    connect(fields_.sought, &QLineEdit::returnPressed, this, [this] { find(Direction::Next); });
    hide();
}

void FindBar::open() {
    if (editor_.hasSelectedText()) fields_.sought->setText(editor_.selectedText());
    show();
    fields_.sought->selectAll();
    fields_.sought->setFocus();
}

void FindBar::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Escape) return QToolBar::keyPressEvent(event);
    hide();
    editor_.setFocus();
}

rewrite::Edits FindBar::matches() {
    rewrite::Edits found;
    try {
        for (Search::Match& match :
             Search(fields_.query()).matchesIn(workspace_.files()[editor_.file()], editor_.file(), true))
            found.push_back(std::move(match.edit));
    } catch (const std::runtime_error& error) {
        outcome_->setText(error.what());
        return {};
    }
    outcome_->setText(found.empty() ? tr("Not found") : QString());
    return found;
}

void FindBar::find(Direction direction) {
    if (fields_.sought->text().isEmpty()) return open();
    const rewrite::Edits found = matches();
    if (found.empty()) return show();
    const bool forward = direction == Direction::Next;
    const std::uint32_t from = editor_.caret().begin + (forward && editor_.hasSelectedText() ? 1 : 0);
    const auto before =
        std::size_t(std::ranges::count_if(found, [&](const rewrite::Edit& each) { return each.span.begin < from; }));
    const std::size_t chosen = (before + found.size() - (forward ? 0 : 1)) % found.size();
    const bool typing = fields_.sought->hasFocus();
    editor_.reveal(found[chosen].span);
    if (typing) fields_.sought->setFocus();
    outcome_->setText(tr("%1 of %2").arg(chosen + 1).arg(found.size()));
}

void FindBar::replace() {
    const std::uint32_t begin = editor_.caret().begin;
    const Span selected{editor_.file(), begin, begin + std::uint32_t(editor_.selectedText().toUtf8().size())};
    const rewrite::Edits found = matches();
    if (const auto match = std::ranges::find(found, selected, &rewrite::Edit::span); match != found.end()) {
        workspace_.applyUnchecked(tr("Replace"), {*match});
        const std::uint32_t end = begin + std::uint32_t(match->text.size());
        editor_.reveal({editor_.file(), end, end});
    }
    find(Direction::Next);
}

}  // namespace bumpless
