#include "editors/diagram/canvas/notice_bar.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "editors/diagram/fbd/placing.h"
#include "editors/diagram/fbd/shaping.h"
#include "resources/theme/theme.h"

namespace bumpless {

NoticeBar::NoticeBar(DiagramDocument& document, QWidget* canvas)
    : document_(document),
      canvas_(canvas),
      text_(new QLabel),
      section_(new QComboBox),
      type_(new QLineEdit),
      button_(new QPushButton) {
    text_->setTextFormat(Qt::PlainText);
    text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    section_->addItems({"VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT"});
    type_->setMaximumWidth(140);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(8, 2, 4, 2);
    layout->addWidget(text_, 1);
    for (QWidget* part : std::initializer_list<QWidget*>{section_, type_, button_}) layout->addWidget(part);
    // A bar that changed its height would move the diagram under the pointer.
    setFixedHeight(button_->sizeHint().height() + 4);
    connect(button_, &QPushButton::clicked, this, &NoticeBar::accept);
    connect(type_, &QLineEdit::returnPressed, this, &NoticeBar::accept);
    connect(&document, &DiagramDocument::changed, this, [this, outdated = false]() mutable {
        if (std::exchange(outdated, !document_.state()->outdated.empty()) != outdated) say({}, false);
    });
    say({}, false);
}

void NoticeBar::say(const QString& text, bool isRefusal) {
    const bool offersUpdate = text.isEmpty() && !document_.state()->outdated.empty();
    if (isAncestorOf(focusWidget()) && focusWidget()->hasFocus()) canvas_->setFocus();
    undeclared_.clear();
    text_->setText(offersUpdate     ? tr("Some wires are on pins that their blocks no longer have.")
                   : text.isEmpty() ? tr("Type to add a block or a variable; with a pin selected, it is wired there.")
                                    : text);
    text_->setToolTip("<p>" + text_->text().toHtmlEscaped() + "</p>");
    text_->setStyleSheet(isRefusal ? "color: " + Theme::color(Theme::Role::Fault).name() : "");
    text_->setForegroundRole(text.isEmpty() && !offersUpdate ? QPalette::PlaceholderText : QPalette::WindowText);
    section_->hide();
    type_->hide();
    button_->setText(tr("Drop those wires"));
    button_->setVisible(offersUpdate);
}

void NoticeBar::offerToDeclare(fbd::Id box, bool focused) {
    const auto unknown = placing::undeclaredIn(*document_.state(), box);
    if (!unknown) return;
    say(tr("'%1' is not declared.").arg(unknown->first), false);
    undeclared_ = unknown->first;
    type_->setText(unknown->second);
    button_->setText(tr("Declare"));
    for (QWidget* part : std::initializer_list<QWidget*>{section_, type_, button_}) part->show();
    if (!focused) return;
    type_->selectAll();
    type_->setFocus();
}

void NoticeBar::accept() {
    if (undeclared_.isEmpty())
        shaping::dropOutdatedWires(document_);
    else if (!placing::declare(document_, QString(undeclared_), section_->currentText(), type_->text()))
        return;
    say({}, false);
    canvas_->setFocus();
}

void NoticeBar::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Escape) say({}, false);
}

}  // namespace bumpless
