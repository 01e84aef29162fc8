#include "compiler/syntax/cursor.h"

#include <algorithm>

namespace bumpless {

Cursor::Cursor(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
    : text_(text), diagnostics_(diagnostics), tokens_(tokenize(text, file, diagnostics)) {}

const Token& Cursor::peek(std::size_t ahead) const {
    return tokens_.code[std::min(position_ + ahead, tokens_.code.size() - 1)];
}

const Token& Cursor::advance() { return atEnd() ? peek() : tokens_.code[position_++]; }

bool Cursor::atAny(Words words) const { return std::ranges::find(words, peek().upper) != words.end(); }

bool Cursor::atUnitBoundary() const {
    // One of these words in the place of a variable's name is only a misused keyword.
    if (peek(1).upper == ":" || peek(1).upper == ":=") return atEnd();
    return atEnd() ||
           (peek().kind == TokenKind::Keyword &&
            atAny({"PROGRAM", "END_PROGRAM", "FUNCTION", "END_FUNCTION", "FUNCTION_BLOCK", "END_FUNCTION_BLOCK", "TYPE",
                   "END_TYPE", "CONFIGURATION", "END_CONFIGURATION", "END_RESOURCE"}));
}

bool Cursor::onSameLine(std::uint32_t from, std::uint32_t to) const {
    return text_.substr(from, to - from).find('\n') == std::string_view::npos;
}

bool Cursor::atLineStart() const { return !onSameLine(previous().end, peek().span.begin); }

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
    auto token =
        std::ranges::lower_bound(tokens_.trivia, previous().end, {}, [](const Token& t) { return t.span.begin; });
    for (; token != tokens_.trivia.end() && token->span.begin < peek().span.begin; ++token) found.push_back(&*token);
    return found;
}

Cursor::Level::Level(Cursor& cursor) : cursor_(cursor) {
    constexpr int kMaxDepth = 200;
    if (cursor_.depth_ == kMaxDepth) cursor_.exceed("this is nested deeper than the limit of 200 levels");
    ++cursor_.depth_;
}

}  // namespace bumpless
