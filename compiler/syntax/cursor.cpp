#include "compiler/syntax/cursor.h"

#include <algorithm>

namespace bumpless {

Cursor::Cursor(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
    : text_(text), diagnostics_(diagnostics), tokens_(tokenize(text, file, diagnostics)) {}

Cursor::Cursor(const Fragment& fragment, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
    : text_(fragment.text), diagnostics_(diagnostics) {
    std::vector<Diagnostic> found;
    tokens_ = tokenize(text_, file, found);
    for (Diagnostic& problem : found) {
        problem.span = fragment.inFile(problem.span);
        diagnostics.push_back(std::move(problem));
    }
    for (auto* list : {&tokens_.code, &tokens_.trivia})
        for (Token& token : *list) token.span = fragment.inFile(token.span);
}

const Token& Cursor::peek(std::size_t ahead) const {
    return tokens_.code[std::min(position_ + ahead, tokens_.code.size() - 1)];
}

const Token& Cursor::advance() { return atEnd() ? peek() : tokens_.code[position_++]; }

bool Cursor::atAny(Words words) const { return std::ranges::find(words, peek().upper) != words.end(); }

bool Cursor::atUnitBoundary() const {
    // One of these words in the place of a variable's name is only a misused keyword.
    if (peek(1).upper == ":" || peek(1).upper == ":=") return atEnd();
    return atEnd() || atHeading({"ACTION", "METHOD", "PROPERTY", "INTERFACE", "FUNCTIONBLOCK", "INITIAL_STEP"}) ||
           atAny({"END_ACTION", "END_FUNCTIONBLOCK"}) ||
           (peek().kind == TokenKind::Keyword &&
            atAny({"PROGRAM", "END_PROGRAM", "FUNCTION", "END_FUNCTION", "FUNCTION_BLOCK", "END_FUNCTION_BLOCK", "TYPE",
                   "END_TYPE", "CONFIGURATION", "END_CONFIGURATION", "END_RESOURCE"}));
}

bool Cursor::isOnThisLine(const Token& token) const {
    const char* from = position_ > 0 ? tokens_.code[position_ - 1].text.end() : text_.begin();
    return std::find(from, token.text.begin(), '\n') == token.text.begin();
}

bool Cursor::atLineStart() const { return !isOnThisLine(peek()); }

bool Cursor::take(std::string_view word) {
    if (!at(word)) return false;
    advance();
    return true;
}

void Cursor::expect(std::string_view word) {
    if (!take(word)) fail("'" + std::string(word) + "'");
}

void Cursor::assume(std::string_view word) {
    if (!take(word)) reportExpected("'" + std::string(word) + "'");
}

ast::Name Cursor::name(const std::string& what) {
    if (peek().kind != TokenKind::Name) fail(what);
    const Token& token = advance();
    return {std::string(token.text), token.span};
}

Span Cursor::from(Span start) const { return {start.file, start.begin, std::max(start.begin, previous().end)}; }

void Cursor::report(Code code, Span span, std::string message) {
    constexpr std::size_t kMostReported = 200;
    // A second complaint at the same token is a consequence of the first.
    if (reportedAt_ == position_) return;
    reportedAt_ = position_;
    if (diagnostics_.size() == kMostReported) {
        diagnostics_.push_back(
            {Code::TooLarge, Severity::Error, span, "there are too many errors; the rest of the file is not read"});
        reportedAt_ = position_ = tokens_.code.size() - 1;
        return;
    }
    diagnostics_.push_back({code, Severity::Error, span, std::move(message)});
}

void Cursor::refuse(const std::string& feature) {
    report(Code::Unsupported, peek().span, feature + " are not supported yet");
    throw Unparsable{};
}

void Cursor::reportExpected(const std::string& what) {
    const Token& found = peek();
    // Punctuation, THEN and the like are missed at the end of the line before.
    const bool missedBefore = what.starts_with('\'') && !what.starts_with("'END_") && position_ > 0 && atLineStart();
    const std::string instead = atEnd() ? "the end of the file"
                                        : (found.kind == TokenKind::Keyword ? "the keyword '" : "'") +
                                              std::string(found.text.substr(0, 40)) + "'";
    report(Code::Syntax, missedBefore || (atEnd() && position_ > 0) ? previous() : found.span,
           "expected " + what + " before " + instead);
}

void Cursor::fail(const std::string& expected) {
    reportExpected(expected);
    throw Unparsable{};
}

void Cursor::exceed(const std::string& message) {
    reportedAt_.reset();
    report(Code::TooLarge, peek().span, message);
    reportedAt_ = position_ = tokens_.code.size() - 1;
    throw Unparsable{};
}

std::vector<const Token*> Cursor::trivia() const {
    std::vector<const Token*> found;
    const auto place = [](const Token& token) { return token.text.begin(); };
    auto token = position_ == 0
                     ? tokens_.trivia.begin()
                     : std::ranges::lower_bound(tokens_.trivia, place(tokens_.code[position_ - 1]), {}, place);
    for (; token != tokens_.trivia.end() && place(*token) < place(peek()); ++token) found.push_back(&*token);
    return found;
}

Cursor::Level::Level(Cursor& cursor) : cursor_(cursor) {
    constexpr int kMaxDepth = 200;
    if (cursor_.depth_ == kMaxDepth) cursor_.exceed("this is nested deeper than the limit of 200 levels");
    ++cursor_.depth_;
}

}  // namespace bumpless
