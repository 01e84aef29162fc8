#pragma once

// Other tools' data on things that become ST. It waits in a file of its own, under the name of its owner, and goes
// back there in an export.

#include <map>

#include "compiler/formats/plcopen/document.h"

namespace bumpless::exchange {

using xml::Element;

class KeptData {
public:
    /// Takes what is not understood from the element and from everything below it, except POUs.
    void gather(const Element& element);
    /// Puts back all that has an owner in the document, and keeps the rest at the document's end.
    void restore(Element& document) &&;

    bool empty() const { return byOwner_.empty(); }
    /// How many there are of each kind.
    std::map<std::string, int> kinds() const;
    /// A <data> that holds it all.
    Element packed() const;

private:
    void gather(const Element& element, const std::string& outer);
    void restore(Element& element, const std::string& outer);

    std::map<std::string, std::vector<Element>> byOwner_;
};

}  // namespace bumpless::exchange
