#include <algorithm>

#include "compiler/formats/xml/xml.h"

namespace bumpless::xml {
namespace {

/// XML cannot hold most control characters, not even escaped.
char storable(char c) { return std::uint8_t(c) < ' ' && c != '\n' && c != '\t' ? ' ' : c; }

void escape(std::string& out, std::string_view text, bool inAttribute) {
    for (const char c : text) {
        if (c == '<')
            out += "&lt;";
        else if (c == '>')
            out += "&gt;";
        else if (c == '&')
            out += "&amp;";
        else if (inAttribute && (c == '"' || c == '\n' || c == '\t'))
            out += "&#" + std::to_string(int(c)) + ";";
        else
            out += storable(c);
    }
}

void writeText(std::string& out, const Element& element) {
    const std::string& text = element.text.text;
    // Beremiz reads a body only in this form.
    if (element.name != "xhtml:p" || text.find("]]>") != std::string::npos) return escape(out, text, false);
    out += "<![CDATA[";
    std::ranges::transform(text, std::back_inserter(out), storable);
    out += "]]>";
}

void writeElement(std::string& out, const Element& element, std::size_t indent) {
    if (!element.exists()) return writeText(out, element);
    out += '<' + element.name;
    if (element.name == Element::kComment) {
        out += element.text.text + "-->";
        return;
    }
    for (const Attribute& attribute : element.attributes) {
        out.append(" ").append(attribute.name).append("=\"");
        escape(out, attribute.value, true);
        out += '"';
    }
    if (element.children.empty() && element.text.text.empty()) {
        out += "/>";
        return;
    }
    out += '>';
    const bool laidOut = !element.children.empty() && std::ranges::all_of(element.children, &Element::exists);
    if (element.children.empty()) writeText(out, element);
    for (const Element& child : element.children) {
        if (laidOut) out.append("\n").append(indent + 2, ' ');
        writeElement(out, child, indent + 2);
    }
    if (laidOut) out.append("\n").append(indent, ' ');
    out.append("</").append(element.name).append(">");
}

}  // namespace

std::string write(const Element& element, std::size_t indent) {
    std::string out;
    writeElement(out, element, indent);
    return out;
}

std::string writeDocument(const Element& root) {
    return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" + write(root) + "\n";
}

}  // namespace bumpless::xml
