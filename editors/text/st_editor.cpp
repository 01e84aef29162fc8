#include "editors/text/st_editor.h"

#include <Qsci/qscicommandset.h>

#include <QContextMenuEvent>
#include <QMenu>
#include <QScopedValueRollback>
#include <QSettings>
#include <QToolTip>

#include "compiler/tooling/assist/navigation.h"
#include "editors/text/highlighter.h"
#include "editors/text/inline_values.h"
#include "editors/text/typing_aids.h"
#include "resources/theme/theme.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

constexpr int kErrorMark = 8, kWarningMark = 9, kFoldMargin = 2;
constexpr const char* kZoomKey = "textZoom";

}  // namespace

StEditor::StEditor(Workspace& workspace, std::uint32_t file, LiveValues& live)
    : workspace_(workspace),
      file_(file),
      highlighter_(new Highlighter(this)),
      values_(new InlineValues(*this, workspace, live)),
      aids_(new TypingAids(*this, workspace)) {
    setUtf8(true);
    setEolMode(EolUnix);
    setText(QString::fromStdString(workspace.files()[file].text));
    SendScintilla(SCI_SETUNDOCOLLECTION, 0UL);
    // These keys are the window's.
    for (const auto id :
         {QsciCommand::Undo, QsciCommand::Redo, QsciCommand::WordPartLeft, QsciCommand::WordPartRight}) {
        standardCommands()->find(id)->setKey(0);
        standardCommands()->find(id)->setAlternateKey(0);
    }
    setFrameShape(NoFrame);
    setIndentationsUseTabs(false);
    setTabWidth(2);
    setBackspaceUnindents(true);
    setScrollWidth(1);
    setScrollWidthTracking(true);
    setExtraDescent(2);
    setCaretLineVisible(true);
    indicatorDefine(SquiggleIndicator, kErrorMark);
    indicatorDefine(DotsIndicator, kWarningMark);
    applyTheme();
    markProblems();
    connect(this, &QsciScintillaBase::SCN_ZOOM, this, [this] {
        setMarginWidth(0, "00000");
        QSettings().setValue(kZoomKey, int(SendScintilla(SCI_GETZOOM)));
    });
    followWorkspace();
    connect(&Theme::instance(), &Theme::changed, this, &StEditor::applyTheme);
}

void StEditor::followWorkspace() {
    connect(this, &QsciScintillaBase::SCN_MODIFIED, this,
            [this](int position, int kind, const char* inserted, int length) {
                if (syncing_ || (kind & (SC_MOD_INSERTTEXT | SC_MOD_DELETETEXT)) == 0) return;
                const QScopedValueRollback guard(syncing_, true);
                const auto at = std::uint32_t(position);
                workspace_.type(kind & SC_MOD_INSERTTEXT ? rewrite::Edit{{file_, at, at}, std::string(inserted, length)}
                                                         : rewrite::Edit{{file_, at, at + length}, ""});
            });
    connect(&workspace_, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        if (edit.span.file != file_ || syncing_) return;
        const QScopedValueRollback guard(syncing_, true);
        SendScintilla(SCI_SETTARGETRANGE, edit.span.begin, long(edit.span.end));
        SendScintilla(SCI_REPLACETARGET, edit.text.size(), edit.text.c_str());
        if (hasFocus()) SendScintilla(SCI_GOTOPOS, edit.span.begin + edit.text.size());
    });
    connect(&workspace_, &Workspace::problemsFound, this, &StEditor::markProblems);
}

void StEditor::applyTheme() {
    const QColor base = Theme::color(Role::Base);
    highlighter_->applyTheme();
    setLexer(highlighter_);
    setCallTipsBackgroundColor(Theme::color(Role::Surface));
    setCallTipsForegroundColor(Theme::color(Role::Secondary));
    setCallTipsHighlightColor(Theme::color(Role::Selection));
    setMarginsFont(Theme::codeFont());
    setMarginsBackgroundColor(base);
    setMarginsForegroundColor(Theme::color(Role::Secondary));
    setMarginWidth(0, "00000");
    setMarginWidth(1, 4);
    setFolding(PlainFoldStyle, kFoldMargin);
    setFoldMarginColors(base, base);
    for (const int marker : {SC_MARKNUM_FOLDER, SC_MARKNUM_FOLDEROPEN}) {
        SendScintilla(SCI_MARKERDEFINE, marker, marker == SC_MARKNUM_FOLDER ? SC_MARK_ARROW : SC_MARK_ARROWDOWN);
        SendScintilla(SCI_MARKERSETFORE, marker, Theme::color(Role::Border));
        SendScintilla(SCI_MARKERSETBACK, marker, Theme::color(Role::Border));
    }
    setCaretForegroundColor(Theme::color(Role::Text));
    setCaretLineBackgroundColor(Theme::color(Role::AlternateBase));
    setSelectionBackgroundColor(Theme::color(Role::SelectionFill));
    resetSelectionForegroundColor();
    setIndicatorForegroundColor(Theme::color(Role::Fault), kErrorMark);
    setIndicatorForegroundColor(Theme::color(Role::Warning), kWarningMark);
}

void StEditor::markProblems() {
    if (!workspace_.problems()) return;
    for (const int mark : {kErrorMark, kWarningMark}) {
        SendScintilla(SCI_SETINDICATORCURRENT, mark);
        SendScintilla(SCI_INDICATORCLEARRANGE, 0UL, long(length()));
    }
    for (const Diagnostic& problem : *workspace_.problems()) {
        if (problem.span.file != file_) continue;
        SendScintilla(SCI_SETINDICATORCURRENT, problem.severity == Severity::Error ? kErrorMark : kWarningMark);
        SendScintilla(SCI_INDICATORFILLRANGE, problem.span.begin, long(problem.span.end - problem.span.begin));
    }
}

Span StEditor::caret() const {
    const auto offset = std::uint32_t(SendScintilla(SCI_GETSELECTIONSTART));
    return {file_, offset, offset};
}

void StEditor::reveal(Span span) {
    const long line = SendScintilla(SCI_LINEFROMPOSITION, long(span.begin));
    ensureLineVisible(int(line));
    SendScintilla(SCI_SETSEL, span.begin, long(span.end));
    setFocus();
}

void StEditor::toggleComment() {
    const auto lineAt = [this](long position) { return SendScintilla(SCI_LINEFROMPOSITION, position); };
    const long begin = SendScintilla(SCI_GETSELECTIONSTART), end = SendScintilla(SCI_GETSELECTIONEND);
    const long first = lineAt(begin), last = lineAt(std::max(begin, end - 1));
    const std::string& whole = workspace_.files()[file_].text;
    std::vector<std::uint32_t> starts;  // of the lines that are not blank
    for (long line = first; line <= last; ++line) {
        const auto start = std::uint32_t(SendScintilla(SCI_GETLINEINDENTPOSITION, line));
        if (start < whole.size() && whole[start] != '\n') starts.push_back(start);
    }
    const bool commented =
        std::ranges::all_of(starts, [&](std::uint32_t at) { return whole.compare(at, 2, "//") == 0; });
    rewrite::Edits edits;
    for (const std::uint32_t at : starts) {
        const std::uint32_t removed = !commented ? 0 : whole.compare(at, 3, "// ") == 0 ? 3 : 2;
        edits.push_back({{file_, at, at + removed}, commented ? "" : "// "});
    }
    workspace_.applyUnchecked(commented ? tr("uncommenting") : tr("commenting"), std::move(edits));
    if (begin != end)
        SendScintilla(SCI_SETSEL, SendScintilla(SCI_POSITIONFROMLINE, first),
                      SendScintilla(SCI_GETLINEENDPOSITION, last));
}

void StEditor::showEvent(QShowEvent* event) {
    zoomTo(QSettings().value(kZoomKey).toInt());
    QsciScintilla::showEvent(event);
}

void StEditor::paintEvent(QPaintEvent* event) {
    QsciScintilla::paintEvent(event);
    values_->paint();
}

void StEditor::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Space && event->modifiers() == Qt::ControlModifier)
        return aids_->offerCompletions(true);
    // Scintilla would type the character of a key that it has no command for. With Alt too it is AltGr.
    if ((event->modifiers() & ~(Qt::ShiftModifier | Qt::KeypadModifier)) == Qt::ControlModifier) {
        if (event->key() == Qt::Key_Plus || event->key() == Qt::Key_Equal) return zoomIn();
        QKeyEvent command(QEvent::KeyPress, event->key(), event->modifiers());
        QsciScintilla::keyPressEvent(&command);
        return event->setAccepted(command.isAccepted());
    }
    QsciScintilla::keyPressEvent(event);
    if (!event->text().isEmpty() && event->key() != Qt::Key_Escape) aids_->typed(event->text().back());
}

void StEditor::mouseReleaseEvent(QMouseEvent* event) {
    QsciScintilla::mouseReleaseEvent(event);
    if (event->button() == Qt::LeftButton && event->modifiers() == Qt::ControlModifier && !hasSelectedText())
        Q_EMIT definitionWanted();
}

void StEditor::fillMenu(QMenu& menu) {
    Q_EMIT menuOpening(menu);
    menu.addAction(tr("Complete the name") + "\t" + tr("Ctrl+Space"), this, [this] { aids_->offerCompletions(true); });
    menu.addSeparator();
    menu.addAction(tr("Larger text") + "\t" + tr("Ctrl++"), this, [this] { zoomIn(); });
    menu.addAction(tr("Smaller text") + "\t" + tr("Ctrl+-"), this, [this] { zoomOut(); });
    menu.addSeparator();
    values_->offerActs(menu, caret().begin);
}

void StEditor::contextMenuEvent(QContextMenuEvent* event) {
    if (!hasSelectedText() && event->reason() == QContextMenuEvent::Mouse)
        SendScintilla(SCI_GOTOPOS, SendScintilla(SCI_POSITIONFROMPOINT, event->x(), long(event->y())));
    QMenu menu;
    fillMenu(menu);
    menu.addSeparator();
    menu.addAction(tr("Cut"), this, &QsciScintilla::cut)->setEnabled(hasSelectedText());
    menu.addAction(tr("Copy"), this, &QsciScintilla::copy)->setEnabled(hasSelectedText());
    menu.addAction(tr("Paste"), this, &QsciScintilla::paste);
    menu.exec(event->globalPos());
}

bool StEditor::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip || !workspace_.analysis()) return QsciScintilla::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const auto offset = std::uint32_t(SendScintilla(SCI_POSITIONFROMPOINTCLOSE, help->x(), long(help->y())));
    QString tip;
    for (const Diagnostic& problem : workspace_.analysis()->diagnostics) {
        if (problem.span.file == file_ && offset >= problem.span.begin && offset <= problem.span.end) {
            tip += "<p>" + translated(problem.withHelp()).toHtmlEscaped() + "</p>";
        }
    }
    if (const auto symbol = assist::symbolAt(*workspace_.analysis(), file_, offset)) {
        tip += "<p><tt>" + translated(symbol->summary).toHtmlEscaped() + "</tt><br>" +
               translated(symbol->comment).left(600).toHtmlEscaped() + "</p>";
    }
    QToolTip::showText(help->globalPos(), tip, this);
    return true;
}

}  // namespace bumpless
