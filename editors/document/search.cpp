#include "editors/document/search.h"

#include <QCoreApplication>
#include <set>

#include "compiler/formats/plcopen/document.h"

namespace bumpless {
namespace {

/// With what the groups have matched in place of \1 to \9.
QString withGroups(const QString& replacement, const QRegularExpressionMatch& match) {
    QString text;
    for (qsizetype at = 0; at < replacement.size(); ++at) {
        const int group =
            replacement[at] == '\\' && at + 1 < replacement.size() ? replacement[at + 1].digitValue() : -1;
        text += group < 0 ? QString(replacement[at]) : match.captured(group);
        at += group < 0 ? 0 : 1;
    }
    return text;
}

QString lineAround(const QString& text, qsizetype at) {
    constexpr qsizetype kBefore = 60, kLength = 200;
    const QStringView before = QStringView(text).first(at).right(kBefore);
    const QStringView line = QStringView(text).mid(at - before.size() + before.lastIndexOf('\n') + 1, kLength);
    return line.left(line.indexOf('\n')).toString().simplified();
}

void gatherShownTexts(const xml::Element& element, std::vector<Fragment>& texts) {
    static const std::set<std::string_view> kNaming{"name",  "typeName", "instanceName", "formalParameter",
                                                    "label", "address",  "value"};
    if (element.name == xml::Element::kComment || element.name == "fileHeader" || element.name == "contentHeader")
        return;
    // Other tools keep copies and settings here. POUs and lists of globals are among them too.
    if (element.name == "data") {
        static const std::set<std::string_view> kShown{"stcode",   "application", "pou",
                                                       "datatype", "globalvars",  "attributes"};
        if (!kShown.contains(plcopen::kindOf(element))) return;
    }
    for (const xml::Attribute& attribute : element.attributes)
        if (element.name != "data" && kNaming.contains(attribute.name))
            texts.push_back(element.located(attribute.name));
    if (!element.text.text.empty()) texts.push_back(element.text);
    for (const xml::Element& child : element.children) gatherShownTexts(child, texts);
}

/// Whether the place is in a CDATA section, given the file's text up to it.
bool endsInCdata(std::string_view before) {
    const std::size_t open = before.rfind("<![CDATA[");
    return open != std::string_view::npos && before.find("]]>", open) == std::string_view::npos;
}

/// It also leaves and enters CDATA as the text that it replaces did.
std::string escapedFor(std::string_view file, const rewrite::Edit& edit) {
    const bool first = endsInCdata(file.substr(0, edit.span.begin)), last = endsInCdata(file.substr(0, edit.span.end));
    if (first && last && edit.text.find_first_of("]>") == std::string::npos) return edit.text;
    const QString escaped = QString::fromStdString(edit.text).toHtmlEscaped().replace("'", "&apos;");
    return (first ? "]]>" : "") + escaped.toStdString() + (last ? "<![CDATA[" : "");
}

}  // namespace

Search::Search(Query query) : query_(std::move(query)) {
    const QString sought = query_.pattern ? query_.sought : QRegularExpression::escape(query_.sought);
    expression_.setPattern(query_.wholeWords ? R"((?<!\w)(?:)" + sought + R"()(?!\w))" : sought);
    expression_.setPatternOptions((QRegularExpression::MultilineOption | QRegularExpression::UseUnicodePropertiesOption)
                                      .setFlag(QRegularExpression::CaseInsensitiveOption, !query_.sameCase));
    if (!expression_.isValid())
        throw std::runtime_error(
            QCoreApplication::translate("Search", "Bad pattern: %1").arg(expression_.errorString()).toStdString());
}

std::vector<Search::Match> Search::matchesIn(const std::string& text, std::uint32_t file) const {
    std::vector<Match> found;
    const QString wide = QString::fromStdString(text);
    qsizetype from = 0;
    std::uint32_t offset = 0;
    for (const QRegularExpressionMatch& match : expression_.globalMatch(wide)) {
        if (match.capturedLength() == 0) continue;
        const auto begin = std::uint32_t(offset + wide.mid(from, match.capturedStart() - from).toUtf8().size());
        offset = std::uint32_t(begin + match.captured().toUtf8().size());
        from = match.capturedEnd();
        const QString replacement = query_.pattern ? withGroups(query_.replacement, match) : query_.replacement;
        found.push_back({{{file, begin, offset}, replacement.toStdString()}, lineAround(wide, match.capturedStart())});
    }
    return found;
}

std::vector<Search::Match> Search::matchesIn(const SourceFile& file, std::uint32_t index, bool asText) const {
    if (asText || !hasExtension(file.path, ".xml")) return matchesIn(file.text, index);
    std::vector<Fragment> texts;
    try {
        gatherShownTexts(plcopen::readDocument(file.text, index), texts);
    } catch (const xml::Malformed&) {
        return matchesIn(file.text, index);  // it opens as text too
    }
    std::vector<Match> found;
    for (const Fragment& text : texts) {
        std::vector<Match> matches = matchesIn(text.text, index);
        // An attribute with an entity in it has no places for its parts, so it is replaced whole.
        if (!matches.empty() && text.pieces.size() == 1 &&
            text.pieces[0].end - text.pieces[0].begin != text.text.size()) {
            rewrite::Edits edits;
            for (const Match& match : matches) edits.push_back(match.edit);
            const Span whole{index, 0, std::uint32_t(text.text.size())};
            matches = {{{whole, rewrite::applied(text.text, edits)}, matches.front().line}};
        }
        for (Match& match : matches) {
            match.edit.span = text.inFile(match.edit.span);
            match.edit.text = escapedFor(file.text, match.edit);
            found.push_back(std::move(match));
        }
    }
    return found;
}

}  // namespace bumpless
