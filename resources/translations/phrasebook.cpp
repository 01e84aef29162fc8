#include "resources/translations/phrasebook.h"

#include <QFile>
#include <QRegularExpression>
#include <QXmlStreamReader>
#include <algorithm>
#include <map>
#include <stdexcept>

namespace bumpless {
namespace {

using Phrase = Phrasebook::Phrase;

constexpr QChar kTie(0xFDD0);  // a code point that no text has
const QRegularExpression kPlaceholder("%L?([1-9]\\d?)");

/// The score is the characters that patterns account for, less the prose that they leave over. That keeps "%1 or %2"
/// from a sentence that the book does not have.
struct Reading {
    qsizetype score = 0;
    QString text;
};

QString filled(const QString& translation, const QStringList& values) {
    QString text;
    qsizetype copied = 0;
    for (const auto& found : kPlaceholder.globalMatch(translation)) {
        text += translation.mid(copied, found.capturedStart() - copied) + values.value(found.captured(1).toInt() - 1);
        copied = found.capturedEnd();
    }
    return text + translation.mid(copied);
}

bool isPath(QStringView text) { return text.startsWith('/') && !text.contains(u": "); }

/// What stands in quotes becomes one word, in which no pattern is found.
QString withQuotesTied(QString text) {
    static const QRegularExpression kQuoted("(?<!\\w)'[^']*'(?!\\w)");
    for (const auto& found : kQuoted.globalMatch(text))
        text.replace(found.capturedStart(), found.capturedLength(), found.captured().replace(' ', kTie));
    return text;
}

/// Finds the best way to account for one line.
class LineReader {
public:
    LineReader(const std::vector<Phrase>& phrases, QStringView line) {
        for (const Phrase& phrase : phrases) {
            if (std::ranges::all_of(phrase.pieces, [&](const QString& piece) { return line.contains(piece); }))
                phrases_.push_back(&phrase);
        }
    }

    const Reading& read(QStringView text) {
        const auto [known, added] = known_.try_emplace({text.data(), text.size()}, Reading{0, text.toString()});
        Reading& best = known->second;
        if (!added || text.isEmpty() || isPath(text)) return best;
        for (const Phrase* phrase : phrases_) {
            if (text.startsWith(phrase->pieces[0])) fit(*phrase, text.mid(phrase->pieces[0].size()), {}, 0, best);
        }
        split(text, best);
        return best;
    }

private:
    /// Tries each end for the next placeholder, with which `rest` begins.
    void fit(const Phrase& phrase, QStringView rest, const QStringList& values, qsizetype score, Reading& best) {
        score += phrase.pieces[values.size()].size();
        if (values.size() + 1 == phrase.pieces.size()) {
            if (rest.isEmpty() && score > best.score) best = {score, filled(phrase.translation, values)};
            return;
        }
        const QString& piece = phrase.pieces[values.size() + 1];
        const bool isLast = values.size() + 2 == phrase.pieces.size();
        if (isLast && !rest.endsWith(piece)) return;
        for (qsizetype end = isLast ? rest.size() - piece.size() : rest.indexOf(piece); end >= 0 && --effort_ > 0;
             end = isLast ? -1 : rest.indexOf(piece, end + 1)) {
            const Reading value = readValue(rest.first(end), phrase.takesWord[values.size()]);
            fit(phrase, rest.mid(end + piece.size()), values + QStringList{value.text}, score + value.score, best);
        }
    }

    Reading readValue(QStringView text, bool takesWord) {
        const bool isWord = !text.contains(' ');
        if (isPath(text) || (isWord && !takesWord)) return {0, text.toString()};
        const Reading& reading = read(text);
        if (reading.score > 0 || isWord) return reading;
        return {-std::ranges::count_if(text, [](QChar letter) { return letter.isLower(); }) / 2, reading.text};
    }

    /// Messages are joined with punctuation, and indented.
    void split(QStringView text, Reading& best) {
        const auto join = [&](qsizetype end, qsizetype begin) {
            if (--effort_ <= 0) return;
            const Reading &left = read(text.first(end)), &right = read(text.mid(begin));
            if (left.score + right.score > best.score)
                best = {left.score + right.score, left.text + text.mid(end, begin - end).toString() + right.text};
        };
        if (text.front() == ' ') return join(0, 1);
        if (text.back() == '.' || text.back() == ' ') join(text.size() - 1, text.size());
        for (qsizetype at = 1; at + 1 < text.size(); ++at) {
            if (text[at + 1] != ' ' || !QStringView(u".,:; ").contains(text[at])) continue;
            join(at, at + 2);
            join(at + 1, at + 2);
        }
    }

    std::vector<const Phrase*> phrases_;
    std::map<std::pair<const QChar*, qsizetype>, Reading> known_;
    int effort_ = 20'000;  // a controller chooses the text, and must not be able to hold up the window
};

}  // namespace

void Phrasebook::read(const QString& path) {
    QFile file(path);
    if (!file.open(QIODevice::ReadOnly)) throw std::runtime_error((path + ": " + file.errorString()).toStdString());
    QXmlStreamReader xml(&file);
    QString context, source;
    while (!xml.atEnd()) {
        if (xml.readNext() != QXmlStreamReader::StartElement) continue;
        if (xml.name() == u"name") context = xml.readElementText();
        if (context != kContext) continue;
        if (xml.name() == u"source") source = xml.readElementText();
        if (xml.name() != u"translation") continue;
        const QString translation = xml.readElementText(QXmlStreamReader::SkipChildElements);
        if (translation.isEmpty()) continue;
        Phrase& phrase = phrases_.emplace_back(Phrase{withQuotesTied(source).split(kPlaceholder), translation});
        for (const auto& found : kPlaceholder.globalMatch(source)) phrase.takesWord << found.captured().contains('L');
    }
    if (!xml.hasError()) return;
    throw std::runtime_error(
        QString("%1:%2: %3").arg(path, QString::number(xml.lineNumber()), xml.errorString()).toStdString());
}

QString Phrasebook::translate(const char* context, const char* message, const char*, int) const {
    constexpr qsizetype kLongestLine = 1000;
    if (qstrcmp(context, kContext) != 0) return {};
    QStringList lines = QString(message).split('\n');
    for (QString& line : lines) {
        if (line.size() > kLongestLine) continue;
        const QString tied = withQuotesTied(line);
        line = QString(LineReader(phrases_, tied).read(tied).text).replace(kTie, ' ');
    }
    return lines.join('\n');
}

}  // namespace bumpless
