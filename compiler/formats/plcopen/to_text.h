#pragma once

// Declarations in XML as ST. The compiler parses this text, with places in the XML, and an import stores it.

#include <functional>

#include "compiler/formats/plcopen/document.h"

namespace bumpless::plcopen {

/// Words of our own point at the element being written, and the file's words at themselves.
class PlacedText {
public:
    Fragment take() { return std::move(out_); }

    PlacedText& at(const Element& element) {
        if (element.exists()) place_ = element.tag;
        return *this;
    }
    PlacedText& operator<<(std::string_view words) {
        // A piece as long as its place would be taken for the file's own text.
        out_.append(words, words.size() == place_.end - place_.begin ? Span{0, place_.begin, place_.end - 1} : place_);
        return *this;
    }
    PlacedText& operator<<(const Fragment& text) {
        out_.append(text);
        return *this;
    }

private:
    Fragment out_;
    Span place_;
};

/// The documentation of an element, as a line of its own.
std::string commentText(const Element& owner);
/// Any list of variables.
Fragment blockText(const Element& list, const std::string& indent);
/// A <dataType> or a <union>.
Fragment typeText(const Element& type);
/// From PROGRAM through its last END_VAR.
Fragment headText(const Element& pou);
/// END_PROGRAM or the like, with its line end.
std::string endText(const Element& pou);

/// CODESYS names the program by the instance alone, and lists it even when it is not in the file.
bool isCall(const Element& instance);
using InstanceFilter = std::function<bool(const Element& instance)>;
/// Empty if there is no configuration. `more` is added to the first resource, which is made if need be.
Fragment configurationText(const Contents& contents, const InstanceFilter& keeps, const std::string& more = {});
/// Whether a list stands on its own in ST, and not in its resource.
bool isFreeStanding(const Contents& contents, const Element& list);

/// A legal name that is as near to `name` as can be.
std::string identifierFor(std::string name);

}  // namespace bumpless::plcopen
