#include "editors/text/typing_aids.h"

#include <QGuiApplication>
#include <QRegularExpression>

#include "compiler/tooling/assist/completion.h"
#include "compiler/tooling/assist/nesting.h"
#include "editors/text/st_editor.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using Sci = QsciScintillaBase;

constexpr int kListId = 1;
constexpr std::size_t kMostChoices = 200;

}  // namespace

TypingAids::TypingAids(StEditor& editor, Workspace& workspace)
    : QObject(&editor), editor_(editor), workspace_(workspace) {
    int kind = 0;
    for (const Icon symbol :
         {Icon::Import, Icon::Variables, Icon::Type, Icon::Function, Icon::FunctionBlock, Icon::Type, Icon::Program})
        editor.registerImage(kind++, icon(symbol, Theme::Role::Secondary).pixmap(14, 14));
    editor.SendScintilla(Sci::SCI_AUTOCSETORDER, Sci::SC_ORDER_CUSTOM);
    editor.SendScintilla(Sci::SCI_AUTOCSETMAXHEIGHT, 10);
    connect(&editor, &QsciScintilla::userListActivated, this, [this](int, const QString& entry) {
        const std::string_view before = textBeforeCaret();
        const std::size_t typed = assist::complete(*workspace_.lastAnalysis(), before).typed;
        editor_.SendScintilla(Sci::SCI_SETSEL, before.size() - typed, long(before.size()));
        editor_.replaceSelectedText(entry.section(u'\u2003', 0, 0));
    });
}

std::string_view TypingAids::textBeforeCaret() const {
    return std::string_view(workspace_.files()[editor_.file()].text).substr(0, editor_.caret().begin);
}

void TypingAids::typed(QChar character) {
    const bool newLine = character == '\r' && textBeforeCaret().ends_with('\n');
    if (newLine || character.isLetter()) indent(newLine);
    if (!workspace_.lastAnalysis()) return;
    const bool inWord =
        character.isLetterOrNumber() || character == '_' || (character == '\b' && editor_.isListActive());
    if (inWord || character == '.' || character == '#')
        offerCompletions(false);
    else
        editor_.cancelList();
    if (!editor_.isListActive()) showCallTip();
}

void TypingAids::offerCompletions(bool asked) {
    if (!workspace_.lastAnalysis()) return;
    const std::string_view before = textBeforeCaret();
    const auto [typed, choices] = assist::complete(*workspace_.lastAnalysis(), before);
    const std::string_view word = before.substr(before.size() - typed);
    const bool member = before.substr(0, before.size() - typed).ends_with('.') || before.ends_with('#');
    // After a whole word, Enter must start a new line.
    const bool finished =
        std::ranges::any_of(choices, [&](auto& choice) { return equalsIgnoringCase(choice.text, word); });
    // A new POU's name is none of those that exist.
    const std::string_view line = before.substr(before.rfind('\n') + 1);
    static const QRegularExpression kHeading("^(PROGRAM|FUNCTION|FUNCTION_BLOCK|TYPE) +\\w*$",
                                             QRegularExpression::CaseInsensitiveOption);
    const bool naming = QString::fromUtf8(line).trimmed().contains(kHeading);
    editor_.cancelList();
    if (choices.empty() || (!asked && (finished || naming || (typed < 2 && !member)))) return;
    // QScintilla crashes if the list's place is on no screen, as in a window that is pushed partly off one.
    const auto coordinate = [&](unsigned axis) { return int(editor_.SendScintilla(axis, 0UL, long(before.size()))); };
    const QPoint place(coordinate(Sci::SCI_POINTXFROMPOSITION), coordinate(Sci::SCI_POINTYFROMPOSITION));
    if (!QGuiApplication::screenAt(editor_.viewport()->mapToGlobal(place))) return;
    QStringList entries;
    for (const assist::Completion& choice : std::span(choices).first(std::min(choices.size(), kMostChoices))) {
        const QString detail =
            choice.kind == assist::Completion::Kind::Function ? "" : QString::fromStdString(choice.detail).left(40);
        entries << QString("%1\u2003%2?%3")
                       .arg(choice.text.c_str(), detail.isEmpty()
                                                     ? ""
                                                     : (choice.kind == assist::Completion::Kind::Variable ? ": " : "") +
                                                           QString(detail).remove('?'))
                       .arg(int(choice.kind));
    }
    editor_.showUserList(kListId, entries);
}

void TypingAids::showCallTip() {
    const std::string_view before = textBeforeCaret();
    const auto tip = assist::callTip(workspace_.lastAnalysis()->model, before);
    editor_.SendScintilla(Sci::SCI_CALLTIPCANCEL);
    if (!tip) return;
    std::string text = tip->callee.text();
    // Long interfaces go on over several lines.
    for (std::size_t at = 0; (at = text.find(", ", at + 70)) != std::string::npos;) text[at + 1] = '\n';
    std::size_t begin = 0, length = 0;
    for (const auto* side : {&tip->callee.inputs, &tip->callee.outputs}) {
        for (const assist::Parameter& parameter : *side) {
            if (length > 0 || (side != &tip->callee.inputs && tip->callee.hasValue && &parameter == side->data()))
                continue;
            begin = text.find(parameter.text(), std::max(begin + 1, tip->callee.name.size()));
            if (!equalsIgnoringCase(parameter.name, tip->parameter)) {
                begin += parameter.text().size();
                continue;
            }
            length = parameter.text().size();
            if (!parameter.comment.empty())
                text += "\n" + parameter.name + ": " + translated(parameter.comment).toStdString();
        }
    }
    editor_.SendScintilla(Sci::SCI_CALLTIPSHOW, before.size(), text.c_str());
    editor_.SendScintilla(Sci::SCI_CALLTIPSETHLT, begin, long(begin + length));
}

void TypingAids::indent(bool newLine) {
    static const QRegularExpression kCloser(R"(^\s*(END_\w+|ELSE|ELSIF|UNTIL)\s*$)",
                                            QRegularExpression::CaseInsensitiveOption);
    int line = 0, column = 0;
    editor_.getCursorPosition(&line, &column);
    if (!newLine && !editor_.text(line).contains(kCloser)) return;
    const std::string_view text = workspace_.files()[editor_.file()].text;
    const auto wanted = assist::indentationOfLastLine(
        text.substr(0, editor_.SendScintilla(Sci::SCI_GETLINEENDPOSITION, line)), editor_.tabWidth());
    editor_.setIndentation(line, wanted.value_or(editor_.indentation(newLine ? line - 1 : line)));
    if (newLine) editor_.SendScintilla(Sci::SCI_GOTOPOS, editor_.SendScintilla(Sci::SCI_GETLINEINDENTPOSITION, line));
}

}  // namespace bumpless
