#include "editors/text/text_page.h"

#include <QLabel>
#include <QVBoxLayout>

#include "editors/document/live_values.h"
#include "editors/text/find_bar.h"
#include "editors/text/inline_values.h"
#include "editors/text/st_editor.h"

namespace bumpless {

TextPage::TextPage(Workspace& workspace, std::uint32_t file, LiveValues& live)
    : text_(new StEditor(workspace, file, live)), findBar_(new FindBar(workspace, *text_)) {
    auto *instance = new QLabel, *position = new QLabel;
    auto* footer = new QHBoxLayout;
    footer->setContentsMargins(8, 1, 8, 1);
    footer->addWidget(instance, 1);
    footer->addWidget(position);
    instance->setTextFormat(Qt::PlainText);
    instance->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    position->setForegroundRole(QPalette::PlaceholderText);
    const auto tell = [=, this] {
        int line = 0, index = 0;
        text_->getCursorPosition(&line, &index);
        position->setText(tr("Line %1, column %2").arg(line + 1).arg(index + 1));
        const QString shown = text_->values().instanceAt(text_->caret().begin);
        instance->setText(shown.isEmpty() ? QString() : tr("Values of %1").arg(shown));
    };
    tell();
    connect(text_, &StEditor::cursorPositionChanged, this, tell);
    connect(&live, &LiveValues::updated, this, tell);

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(findBar_);
    layout->addWidget(text_, 1);
    layout->addLayout(footer);
    setFocusProxy(text_);
}

bool TextPage::shows(Span place) const { return place.file == text_->file(); }
void TextPage::reveal(Span place) { text_->reveal(place); }
QString TextPage::selectedText() const { return text_->selectedText(); }
std::optional<Span> TextPage::caret() const { return text_->caret(); }

bool TextPage::fillMenu(QMenu& menu) {
    text_->fillMenu(menu);
    return true;
}

bool TextPage::openFind() {
    findBar_->open();
    return true;
}

void TextPage::showInstance(const QString& pou, const QString& instance) {
    text_->values().showInstance(pou, instance);
}

}  // namespace bumpless
