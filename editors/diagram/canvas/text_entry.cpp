#include "editors/diagram/canvas/text_entry.h"

#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QVBoxLayout>

#include "compiler/tooling/assist/completion.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using fbd::Kind;

constexpr int kWidth = 300, kRowsShown = 5;

}  // namespace

TextEntry::TextEntry(QWidget* parent, std::shared_ptr<const DiagramState> state, std::optional<Kind> kind,
                     const QString& text)
    : QFrame(parent), state_(std::move(state)), kind_(kind), choices_(new QListWidget), preview_(new QLabel) {
    setFrameShape(StyledPanel);
    setAutoFillBackground(true);
    setFixedWidth(kWidth);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(4, 4, 4, 4);
    layout->setSpacing(4);
    if (kind == Kind::Script || kind == Kind::Comment) {
        setFocusProxy(lines_ = new QPlainTextEdit(text));
        lines_->setFixedHeight(120);
        preview_->setText(tr("Ctrl+Enter ends, Esc cancels."));
    } else {
        setFocusProxy(line_ = new QLineEdit(text));
        line_->setPlaceholderText(!kind                 ? tr("Block, variable or constant")
                                  : kind == Kind::Block ? tr("Block or function")
                                  : kind <= Kind::InOut ? tr("Variable or constant")
                                                        : tr("Name"));
        connect(line_, &QLineEdit::textEdited, this, &TextEntry::offer);
    }
    focusProxy()->setFont(Theme::codeFont());
    focusProxy()->installEventFilter(this);
    choices_->setIconSize({14, 14});
    choices_->setFocusPolicy(Qt::NoFocus);
    choices_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(choices_, &QListWidget::currentRowChanged, this, &TextEntry::preview);
    connect(choices_, &QListWidget::itemClicked, this, [this] { finish(true); });
    preview_->setTextFormat(Qt::PlainText);
    preview_->setWordWrap(true);
    preview_->setForegroundRole(QPalette::PlaceholderText);
    for (QWidget* part : std::initializer_list<QWidget*>{focusProxy(), choices_, preview_}) layout->addWidget(part);
    choices_->hide();
}

void TextEntry::openAt(QPoint point, bool selectAll) {
    anchor_ = point;
    if (line_ && selectAll) line_->selectAll();
    line_ && !selectAll ? offer() : preview();
    show();
    setFocus();
}

void TextEntry::offer() {
    choices_->clear();
    const QString text = line_->text();
    const auto add = [&](Icon symbol, const std::string& name, const std::string& detail) {
        (new QListWidgetItem(icon(symbol, Theme::Role::Secondary), QString::fromStdString(name), choices_))
            ->setData(Qt::UserRole, QString::fromStdString(detail));
    };
    typed_ = text.size();
    if (kind_ >= Kind::Connector) {
        for (const fbd::Node& node : state_->diagram.nodes)
            if (((kind_ == Kind::Jump && node.kind == Kind::Label) ||
                 (kind_ == Kind::Continuation && node.kind == Kind::Connector)) &&
                QString::fromStdString(node.text.text).startsWith(text, Qt::CaseInsensitive))
                add(Icon::Diagram, node.text.text, "");
    } else if (!text.isEmpty()) {
        const auto found = assist::complete(*state_->analysis, text.toStdString(), state_->sheet.pou);
        typed_ = qsizetype(found.typed);
        for (const assist::Completion& choice : found.choices)
            if (choice.kind <= assist::Completion::Kind::Value && (typed_ > 0 || text.endsWith('.')))
                add(Icon::Variables, choice.text, choice.text + " : " + choice.detail);
        for (const assist::Signature& type :
             kind_ > Kind::Block ? std::vector<assist::Signature>() : assist::allSignatures(*state_->analysis))
            if (typed_ == text.size() && QString::fromStdString(type.name).startsWith(text, Qt::CaseInsensitive))
                add(type.kind == sem::PouKind::Function ? Icon::Function : Icon::FunctionBlock, type.name, "");
    }
    choices_->setFixedHeight(std::min(choices_->count(), kRowsShown) * std::max(choices_->sizeHintForRow(0), 0) + 2);
    choices_->setVisible(choices_->count() > 0);
    preview();
}

QString TextEntry::chosenText() const {
    if (lines_) return lines_->toPlainText();
    return choices_->currentItem() ? line_->text().chopped(typed_) + choices_->currentItem()->text() : line_->text();
}

void TextEntry::preview() {
    if (line_) {
        QString detail = choices_->currentItem() ? choices_->currentItem()->data(Qt::UserRole).toString() : "";
        const auto type = kind_ > Kind::Block
                              ? std::nullopt
                              : assist::findSignature(state_->analysis->model, chosenText().toStdString());
        if (type && detail.isEmpty())
            detail = QString::fromStdString(type->text()).left(300) + "\n" +
                     translated(type->comment).simplified().left(200);
        preview_->setText(detail);
        preview_->setVisible(!detail.isEmpty());
    }
    layout()->activate();
    resize(kWidth, layout()->hasHeightForWidth() ? layout()->totalHeightForWidth(kWidth) : sizeHint().height());
    const QSize room = parentWidget()->size() - size();
    move(std::clamp(anchor_.x(), 0, std::max(room.width(), 0)), std::clamp(anchor_.y(), 0, std::max(room.height(), 0)));
}

void TextEntry::takeChoice() {
    if (!choices_->currentItem()) choices_->setCurrentRow(0);
    line_->setText(chosenText());
    offer();
}

void TextEntry::finish(bool accept) {
    if (std::exchange(done_, true)) return;
    if (focusProxy()->hasFocus()) parentWidget()->setFocus();
    hide();
    deleteLater();
    if (accept && !chosenText().trimmed().isEmpty()) Q_EMIT accepted(chosenText());
}

bool TextEntry::eventFilter(QObject*, QEvent* event) {
    // Several lines are too much work to lose to a stray click.
    if (event->type() == QEvent::FocusOut && static_cast<QFocusEvent*>(event)->reason() == Qt::MouseFocusReason)
        finish(lines_ != nullptr);
    if (event->type() != QEvent::KeyPress) return false;
    const auto* press = static_cast<QKeyEvent*>(event);
    const int key = press->key();
    if (key == Qt::Key_Escape)
        finish(false);
    else if ((key == Qt::Key_Return || key == Qt::Key_Enter) && (line_ || press->modifiers() & Qt::ControlModifier))
        finish(true);
    else if (line_ && key == Qt::Key_Tab)
        takeChoice();
    else if (line_ && (key == Qt::Key_Down || key == Qt::Key_Up))
        choices_->setCurrentRow(
            std::min(choices_->currentRow() + (key == Qt::Key_Down ? 1 : -1), choices_->count() - 1));
    else
        return false;
    return true;
}

}  // namespace bumpless
