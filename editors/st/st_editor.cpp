#include "editors/st/st_editor.h"

#include <Qsci/qscicommandset.h>

#include <QContextMenuEvent>
#include <QMenu>
#include <QPainter>
#include <QScopedValueRollback>
#include <QToolTip>

#include "editors/st/highlighter.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

constexpr int kErrorMark = 8, kWarningMark = 9, kFoldMargin = 2;

/// The NAME prefixes for a POU's own variables and for globals, taken from its first instance.
struct Context {
    QString own, core;
};

void findInstances(const sem::Pou& pou, const QString& path, const QString& core,
                   QHash<const sem::Pou*, Context>& found) {
    if (found.contains(&pou)) return;
    found[&pou] = {path + ".", core + "."};
    for (const sem::Variable* variable : pou.variables) {
        if (variable->type->kind == sem::TypeKind::Block && variable->section != sem::Section::InOut) {
            findInstances(*variable->type->pou, path + "." + variable->name.c_str(), core, found);
        }
    }
}

}  // namespace

StEditor::StEditor(Workspace& workspace, std::uint32_t file)
    : workspace_(workspace), file_(file), highlighter_(new Highlighter(this)) {
    setUtf8(true);
    setEolMode(EolUnix);
    setText(QString::fromStdString(workspace.files()[file].text));
    SendScintilla(SCI_SETUNDOCOLLECTION, 0UL);
    for (const auto id : {QsciCommand::Undo, QsciCommand::Redo}) {
        standardCommands()->find(id)->setKey(0);
        standardCommands()->find(id)->setAlternateKey(0);
    }
    setFrameShape(NoFrame);
    setAutoIndent(true);
    setIndentationsUseTabs(false);
    setTabWidth(2);
    setScrollWidth(1);
    setScrollWidthTracking(true);
    setExtraDescent(2);
    setCaretLineVisible(true);
    indicatorDefine(SquiggleIndicator, kErrorMark);
    indicatorDefine(DotsIndicator, kWarningMark);
    applyTheme();
    showAnalysis();

    connect(this, &QsciScintillaBase::SCN_MODIFIED, this,
            [this](int position, int kind, const char* inserted, int length) {
                if (syncing_ || (kind & (SC_MOD_INSERTTEXT | SC_MOD_DELETETEXT)) == 0) return;
                const QScopedValueRollback guard(syncing_, true);
                const auto at = std::uint32_t(position);
                workspace_.type(kind & SC_MOD_INSERTTEXT ? rewrite::Edit{{file_, at, at}, std::string(inserted, length)}
                                                         : rewrite::Edit{{file_, at, at + length}, ""});
            });
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        if (edit.span.file != file_) return;
        uses_.clear();
        if (syncing_) return;
        const QScopedValueRollback guard(syncing_, true);
        SendScintilla(SCI_SETTARGETRANGE, edit.span.begin, long(edit.span.end));
        SendScintilla(SCI_REPLACETARGET, edit.text.size(), edit.text.c_str());
        if (hasFocus()) SendScintilla(SCI_GOTOPOS, edit.span.begin + edit.text.size());
    });
    connect(&workspace, &Workspace::analysed, this, &StEditor::showAnalysis);
    connect(&Theme::instance(), &Theme::changed, this, &StEditor::applyTheme);
}

void StEditor::applyTheme() {
    const QColor base = Theme::color(Role::Base);
    highlighter_->applyTheme();
    setLexer(highlighter_);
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

void StEditor::showAnalysis() {
    const Analysis* analysis = workspace_.analysis().get();
    if (!analysis) return;
    for (const int mark : {kErrorMark, kWarningMark}) {
        SendScintilla(SCI_SETINDICATORCURRENT, mark);
        SendScintilla(SCI_INDICATORCLEARRANGE, 0UL, long(length()));
    }
    for (const Diagnostic& problem : analysis->diagnostics) {
        if (problem.span.file != file_) continue;
        SendScintilla(SCI_SETINDICATORCURRENT, problem.severity == Severity::Error ? kErrorMark : kWarningMark);
        SendScintilla(SCI_INDICATORFILLRANGE, problem.span.begin, long(problem.span.end - problem.span.begin));
    }

    QHash<const sem::Pou*, Context> contexts;
    for (const sem::Core& core : analysis->model.cores) {
        for (const sem::Task& task : core.tasks) {
            for (const sem::Instance& instance : task.instances) {
                findInstances(*instance.program, (core.name + "." + instance.name).c_str(), core.name.c_str(),
                              contexts);
            }
        }
    }
    std::vector<sem::Reference> references = analysis->model.references;
    std::ranges::sort(references, {}, &sem::Reference::span);
    uses_.clear();
    const std::string& source = workspace_.files()[file_].text;
    for (const sem::Reference& use : references) {
        if (use.span.file != file_ || !use.variable || !contexts.contains(use.within)) continue;
        const QString label = use.variable->name.c_str();
        if (!uses_.empty() && uses_.back().span.end + 1 == use.span.begin && source[use.span.begin - 1] == '.') {
            uses_.back() = {use.span, uses_.back().label + "." + label, uses_.back().name + "." + label};
        } else if (use.variable->section == sem::Section::Global) {
            uses_.push_back({use.span, label, contexts[use.within].core + label});
        } else if (use.variable->owner == use.within) {
            uses_.push_back({use.span, label, contexts[use.within].own + label});
        }
    }
}

void StEditor::reveal(Span span) {
    const long line = SendScintilla(SCI_LINEFROMPOSITION, long(span.begin));
    ensureLineVisible(int(line));
    SendScintilla(SCI_SETSEL, span.begin, long(span.end));
    setFocus();
}

std::vector<StEditor::Use> StEditor::visibleUses() const {
    const auto first = std::uint32_t(SendScintilla(SCI_POSITIONFROMPOINT, 0UL, 0L));
    const auto last =
        std::uint32_t(SendScintilla(SCI_POSITIONFROMPOINT, viewport()->width(), long(viewport()->height())));
    const auto from = [&](std::uint32_t offset) {
        return std::ranges::lower_bound(uses_, offset, {}, [](const Use& use) { return use.span.begin; });
    };
    return {from(first), from(last)};
}

QStringList StEditor::visibleNames() const {
    QStringList names;
    for (const Use& use : visibleUses()) names << use.name;
    return names;
}

void StEditor::setLiveValues(std::function<LiveValue(const QString&)> source) {
    live_ = std::move(source);
    viewport()->update();
}

void StEditor::paintEvent(QPaintEvent* event) {
    QsciScintilla::paintEvent(event);
    if (!live_) return;
    QPainter painter(viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    QFont valueFont = Theme::codeFont();
    valueFont.setPointSize(9);
    long currentLine = -1;
    QPoint next;
    QStringList shown;
    for (const Use& use : visibleUses()) {
        const long line = SendScintilla(SCI_LINEFROMPOSITION, long(use.span.begin));
        if (line != currentLine) {
            const long end = SendScintilla(SCI_GETLINEENDPOSITION, line);
            next = QPoint(int(SendScintilla(SCI_POINTXFROMPOSITION, 0UL, end)) + 16,
                          int(SendScintilla(SCI_POINTYFROMPOSITION, 0UL, end)) + 1);
            currentLine = line;
            shown.clear();
        }
        const LiveValue value = live_(use.name);
        if (value.text.isEmpty() || shown.contains(use.name) || !SendScintilla(SCI_GETLINEVISIBLE, line)) continue;
        shown << use.name;
        valueFont.setStrikeOut(value.stale);
        painter.setFont(valueFont);
        // Padded, so that a changing value does not move its neighbours.
        const QString caption =
            (value.forced ? "F " : "") + use.label + " " + value.text.rightJustified(value.text.contains('.') ? 9 : 5);
        const QRect box(next, QSize(painter.fontMetrics().horizontalAdvance(caption) + 10, textHeight(0) - 2));
        painter.setPen(Qt::NoPen);
        painter.setBrush(Theme::color(Role::Surface));
        painter.drawRoundedRect(box, 3, 3);
        painter.setPen(Theme::color(value.forced ? Role::Forced : Role::Secondary));
        painter.drawText(box, Qt::AlignCenter, caption);
        next.rx() += box.width() + 4;
        // Values beyond the right edge can be scrolled to.
        const int reach = next.x() + int(SendScintilla(SCI_GETXOFFSET));
        if (next.x() > viewport()->width() && reach > scrollWidth()) setScrollWidth(reach);
    }
}

std::uint32_t StEditor::offsetAt(QPoint point) const {
    return std::uint32_t(SendScintilla(SCI_POSITIONFROMPOINTCLOSE, point.x(), long(point.y())));
}

void StEditor::contextMenuEvent(QContextMenuEvent* event) {
    QMenu menu;
    const std::uint32_t offset = offsetAt(event->pos());
    for (const Use& use : uses_) {
        if (offset < use.span.begin || offset > use.span.end) continue;
        menu.addAction(tr("Watch %1").arg(use.label), this, [this, name = use.name] { Q_EMIT watchRequested(name); });
        menu.addSeparator();
    }
    menu.addAction(tr("Cut"), this, &QsciScintilla::cut)->setEnabled(hasSelectedText());
    menu.addAction(tr("Copy"), this, &QsciScintilla::copy)->setEnabled(hasSelectedText());
    menu.addAction(tr("Paste"), this, &QsciScintilla::paste);
    menu.exec(event->globalPos());
}

bool StEditor::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip || !workspace_.analysis()) return QsciScintilla::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const std::uint32_t offset = offsetAt(help->pos());
    QString tip;
    for (const Diagnostic& problem : workspace_.analysis()->diagnostics) {
        if (problem.span.file == file_ && offset >= problem.span.begin && offset <= problem.span.end) {
            tip += "<p>" + QString::fromStdString(problem.message + " " + problem.help).toHtmlEscaped() + "</p>";
        }
    }
    QToolTip::showText(help->globalPos(), tip, this);
    return true;
}

}  // namespace bumpless
