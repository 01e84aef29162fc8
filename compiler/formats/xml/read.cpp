#include <expat.h>

#include <algorithm>
#include <memory>
#include <optional>

#include "compiler/formats/xml/xml.h"

namespace bumpless::xml {
namespace {

constexpr std::size_t kMaxDepth = 200;

bool isBlank(const std::string& text) { return text.find_first_not_of(" \t\n") == std::string::npos; }

class Reader {
public:
    Reader(std::string_view text, std::uint32_t file) : text_(text), file_(file) {
        XML_Parser parser = parser_.get();
        XML_SetUserData(parser, this);
        XML_SetElementHandler(
            parser, [](void* self, const char* name, const char** pairs) { of(self).open(name, pairs); },
            [](void* self, const char*) { of(self).close(); });
        XML_SetCharacterDataHandler(parser, [](void* self, const char* bytes, int size) {
            of(self).pending_.append({bytes, std::size_t(size)}, of(self).here());
        });
        XML_SetCommentHandler(parser, [](void* self, const char* comment) {
            of(self).keepText();
            of(self).open_.back().add(withText(std::string(Element::kComment), comment));
        });
        XML_SetStartDoctypeDeclHandler(parser, [](void* self, const char*, const char*, const char*, int) {
            of(self).refuse(msg("a DOCTYPE is not allowed, because entities are never expanded"));
        });
    }

    Element run() {
        if (XML_Parse(parser_.get(), text_.data(), int(text_.size()), XML_TRUE) != XML_STATUS_OK) {
            if (refusal_) throw Malformed(*refusal_);
            const XML_Error error = XML_GetErrorCode(parser_.get());
            Message cause = Message::verbatim(XML_ErrorString(error));
            if (open_.size() > 1 && (error == XML_ERROR_TAG_MISMATCH || error == XML_ERROR_NO_ELEMENTS))
                cause = msg("<%1> is not closed", open_.back().name);
            const auto at = std::min(here().begin, std::uint32_t(text_.size()));
            throw Malformed({file_, at, at}, msg("this is not well-formed XML: %1", cause));
        }
        return std::move(*std::ranges::find_if(open_.front().children,
                                               [](const Element& top) { return top.name != Element::kComment; }));
    }

private:
    static Reader& of(void* self) { return *static_cast<Reader*>(self); }

    Span here() const {
        const auto begin = std::uint32_t(std::max<XML_Index>(XML_GetCurrentByteIndex(parser_.get()), 0));
        return {file_, begin, begin + std::uint32_t(XML_GetCurrentByteCount(parser_.get()))};
    }

    void refuse(const Message& cause) {
        refusal_.emplace(here(), cause);
        XML_StopParser(parser_.get(), XML_FALSE);
    }

    /// Text beside an element counts only if it is more than layout, or its neighbours are.
    void keepText() {
        std::vector<Element>& siblings = open_.back().children;
        const bool mixed = !siblings.empty() && !siblings.front().exists();
        if (!isBlank(pending_.text) || (mixed && !pending_.text.empty())) siblings.push_back({"", {}, {}, pending_});
        pending_.text.clear();
        pending_.pieces.clear();
    }

    void open(const char* name, const char** pairs) {
        keepText();
        Element& element = open_.emplace_back(Element{name});
        element.span = element.tag = here();
        if (open_.size() > kMaxDepth) return refuse(msg("elements are nested deeper than the limit of 200 levels"));
        element.attributes.reserve(std::size_t(XML_GetSpecifiedAttributeCount(parser_.get()) / 2));
        // Expat gives no places for attributes, but they come in order, and only their values are quoted.
        for (std::size_t at = element.tag.begin; *pairs; pairs += 2) {
            const std::size_t begin = text_.find_first_of("\"'", at) + 1;
            at = text_.find(text_[begin - 1], begin) + 1;
            element.attributes.push_back({pairs[0], pairs[1], {file_, std::uint32_t(begin), std::uint32_t(at - 1)}});
        }
    }

    void close() {
        if (open_.back().children.empty()) std::swap(open_.back().text, pending_);
        keepText();
        Element element = std::move(open_.back());
        open_.pop_back();
        element.span.end = std::max(here().end, element.tag.end);
        open_.back().add(std::move(element));
    }

    std::string_view text_;
    std::uint32_t file_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"), XML_ParserFree};
    std::vector<Element> open_{1};
    Fragment pending_;
    std::optional<Malformed> refusal_;
};

}  // namespace

Element read(std::string_view text, std::uint32_t file) { return Reader(text, file).run(); }

}  // namespace bumpless::xml
