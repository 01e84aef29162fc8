#include "compiler/syntax/cursor.h"

#include <algorithm>

#include "compiler/syntax/limits.h"

namespace bumpless {

Cursor::Cursor(std::string_view text, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
    : Cursor(text, nullptr, file, diagnostics) {}

Cursor::Cursor(const Fragment& fragment, std::uint32_t file, std::vector<Diagnostic>& diagnostics)
    : Cursor(fragment.text, &fragment, file, diagnostics) {}

Cursor::Cursor(std::string_view text, const Fragment* fragment, std::uint32_t file,
               std::vector<Diagnostic>& diagnostics)
    : text_(text), fragment_(fragment), diagnostics_(diagnostics), lexer_(text, file, diagnostics) {
    for (std::size_t ahead = 0; ahead < window_.size(); ++ahead) window_[ahead] = &look(ahead);
}

void Cursor::lex() {
    std::size_t known = diagnostics_.size();
    Token token = lexer_.next();
    if (fragment_ != nullptr) {
        token.span = fragment_->inFile(token.span);
        for (; known < diagnostics_.size(); ++known)
            diagnostics_[known].span = fragment_->inFile(diagnostics_[known].span);
    }
    (token.isTrivia() ? trivia_ : code_).push_back(token);
}

const Token& Cursor::look(std::size_t ahead) {
    const std::size_t index = position_ + ahead - released_;
    if (index < code_.size()) return code_[index];
    while (code_.empty() || (index >= code_.size() && code_.back().kind != TokenKind::End)) lex();
    return code_.back();
}

const Token& Cursor::advance() {
    if (atEnd()) return peek();
    previous_ = window_[0];
    ++position_;
    window_ = {window_[1], window_[2], window_[3], &look(3)};
    return *previous_;
}

void Cursor::release() {
    for (; released_ + 1 < position_; ++released_) code_.pop_front();
    while (previous_ != nullptr && !trivia_.empty() && trivia_.front().text.begin() < previous_->text.begin())
        trivia_.pop_front();
}

void Cursor::giveUp() {
    lexer_.skipToEnd();
    while (!atEnd()) advance();
    reportedAt_ = position_;
}

bool Cursor::atUnitBoundary() const {
    // One of these words in the place of a variable's name is only a misused keyword.
    if (atEnd() || peek(1).is(":") || peek(1).is(":=")) return atEnd();
    if (peek().kind == TokenKind::Keyword)
        return atAny({"PROGRAM", "END_PROGRAM", "FUNCTION", "END_FUNCTION", "FUNCTION_BLOCK", "END_FUNCTION_BLOCK",
                      "TYPE", "END_TYPE", "CONFIGURATION", "END_CONFIGURATION", "END_RESOURCE"});
    return atHeading({"ACTION", "METHOD", "PROPERTY", "INTERFACE", "FUNCTIONBLOCK", "INITIAL_STEP"}) ||
           atAny({"END_ACTION", "END_FUNCTIONBLOCK"});
}

bool Cursor::isOnThisLine(const Token& token) const {
    const char* from = previous_ != nullptr ? previous_->text.end() : text_.begin();
    return std::find(from, token.text.begin(), '\n') == token.text.begin();
}

bool Cursor::atLineStart() const { return !isOnThisLine(peek()); }

void Cursor::expect(std::string_view word) {
    if (!take(word)) failWithout(word);
}

void Cursor::assume(std::string_view word) {
    if (!take(word)) reportMissing(word);
}

ast::Name Cursor::name(Phrase what) {
    if (peek().kind != TokenKind::Name) fail(what);
    const Token& token = advance();
    return {std::string(token.text), token.span};
}

Span Cursor::from(Span start) const { return {start.file, start.begin, std::max(start.begin, previous().end)}; }

void Cursor::report(Code code, Span span, Message message) {
    // A second complaint at the same token is a consequence of the first.
    if (reportedAt_ == position_) return;
    reportedAt_ = position_;
    if (reported_++ == kMostParserErrors) {
        diagnostics_.push_back({Code::TooLarge, Severity::Error, span,
                                msg("there are too many errors; the rest of the file is not read")});
        return giveUp();
    }
    diagnostics_.push_back({code, Severity::Error, span, std::move(message)});
}

void Cursor::refuse(const Message& feature) {
    report(Code::Unsupported, peek().span, msg("%1 are not supported yet", feature));
    throw Unparsable{};
}

void Cursor::reportExpected(const Message& what) { reportExpected(what, false); }

void Cursor::reportMissing(std::string_view word) {
    // Punctuation, THEN and the like are missed at the end of the line before.
    reportExpected(Message::verbatim("'" + std::string(word) + "'"),
                   !word.starts_with("END_") && position_ > 0 && atLineStart());
}

void Cursor::reportExpected(const Message& what, bool missedBefore) {
    const Token& found = peek();
    const std::string_view instead = found.text.substr(0, 40);
    report(Code::Syntax, missedBefore || (atEnd() && position_ > 0) ? previous() : found.span,
           atEnd()                            ? msg("expected %1 before the end of the file", what)
           : found.kind == TokenKind::Keyword ? msg("expected %1 before the keyword '%2'", what, instead)
                                              : msg("expected %1 before '%2'", what, instead));
}

void Cursor::fail(const Message& expected) {
    reportExpected(expected);
    throw Unparsable{};
}

void Cursor::failWithout(std::string_view word) {
    reportMissing(word);
    throw Unparsable{};
}

void Cursor::exceed(const Message& message) {
    reportedAt_.reset();
    report(Code::TooLarge, peek().span, message);
    giveUp();
    throw Unparsable{};
}

std::vector<const Token*> Cursor::trivia() const {
    std::vector<const Token*> found;
    const auto place = [](const Token& token) { return token.text.begin(); };
    auto token =
        previous_ == nullptr ? trivia_.begin() : std::ranges::lower_bound(trivia_, place(*previous_), {}, place);
    for (; token != trivia_.end() && place(*token) < place(peek()); ++token) found.push_back(&*token);
    return found;
}

Cursor::Level::Level(Cursor& cursor) : cursor_(cursor) {
    if (cursor_.depth_ == kMaxSyntaxDepth) cursor_.exceed(msg("this is nested deeper than the limit of 200 levels"));
    ++cursor_.depth_;
}

}  // namespace bumpless
