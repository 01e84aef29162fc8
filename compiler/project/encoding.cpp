#include "compiler/project/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <stdexcept>

namespace bumpless {
namespace {

constexpr std::string_view kMark = "\xEF\xBB\xBF";

/// Converts as much as it can, and leaves the rest in `in`.
std::string recode(std::string_view& in, const std::string& from, const std::string& to) {
    iconv_t converter = iconv_open(to.c_str(), from.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        throw std::runtime_error("this system cannot convert " + from + " to " + to);
    std::string out(in.size() * 3, '\0');
    char* source = const_cast<char*>(in.data());
    char* target = out.data();
    std::size_t unread = in.size(), room = out.size();
    iconv(converter, &source, &unread, &target, &room);
    iconv_close(converter);
    in.remove_prefix(in.size() - unread);
    out.resize(out.size() - room);
    return out;
}

std::string lineAfter(std::string_view text) { return "line " + std::to_string(std::ranges::count(text, '\n') + 1); }

std::string charsetOf(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
    if (bytes.starts_with(kMark)) return "UTF-8";
    recode(bytes, "UTF-8", "UTF-16LE");
    return bytes.empty() ? "UTF-8" : "WINDOWS-1252";
}

}  // namespace

std::string decodeText(std::string_view bytes, Encoding& found) {
    found = {.charset = charsetOf(bytes)};
    const std::string decoded = recode(bytes, found.charset, "UTF-8");
    if (!bytes.empty())
        throw std::runtime_error(lineAfter(decoded) + " is not valid " + found.charset + "; save the file as UTF-8");
    found.byteOrderMark = decoded.starts_with(kMark);
    std::string text;
    for (std::size_t i = found.byteOrderMark ? kMark.size() : 0; i < decoded.size(); ++i) {
        if (decoded[i] == '\r') found.lineEnd = decoded[i + 1] == '\n' ? "\r\n" : "\r";
        if (decoded[i] != '\r' || found.lineEnd == "\r") text += decoded[i] == '\r' ? '\n' : decoded[i];
    }
    return text;
}

std::string encodeText(std::string_view text, const Encoding& encoding) {
    std::string stored(encoding.byteOrderMark ? kMark : "");
    for (const char byte : text)
        stored += byte == '\n' ? std::string_view(encoding.lineEnd) : std::string_view(&byte, 1);
    std::string_view rest = stored;
    std::string bytes = recode(rest, "UTF-8", encoding.charset);
    if (!rest.empty()) {
        throw std::runtime_error(lineAfter(stored.substr(0, stored.size() - rest.size())) + " has a character that " +
                                 encoding.charset + " cannot store");
    }
    return bytes;
}

}  // namespace bumpless
