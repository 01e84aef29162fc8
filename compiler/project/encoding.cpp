#include "compiler/project/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>

#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

constexpr std::string_view kMark = "\xEF\xBB\xBF";
constexpr const char* kWestern = "WINDOWS-1252";

/// Windows reads the five bytes that its code page 1252 leaves unassigned as the characters with those numbers.
bool passUnassigned(std::string_view& in, std::string& out, const std::string& from, const std::string& to) {
    constexpr std::string_view kUnassigned = "\x81\x8D\x8F\x90\x9D";
    const bool reading = from == kWestern && !in.empty() && kUnassigned.find(in[0]) != std::string_view::npos;
    const bool writing =
        to == kWestern && in.size() > 1 && in[0] == '\xC2' && kUnassigned.find(in[1]) != std::string_view::npos;
    if (!reading && !writing) return false;
    out += reading ? std::string{'\xC2', in[0]} : std::string{in[1]};
    in.remove_prefix(reading ? 1 : 2);
    return true;
}

/// Converts as much as it can, and leaves the rest in `in`.
std::string recode(std::string_view& in, const std::string& from, const std::string& to) {
    iconv_t converter = iconv_open(to.c_str(), from.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        throw MessageError(msg("this system cannot convert %1 to %2", from, to));
    std::string out;
    for (bool more = !in.empty(); more;) {
        char chunk[65536];
        char *source = const_cast<char*>(in.data()), *destination = chunk;
        std::size_t unread = in.size(), room = sizeof chunk;
        const bool full = iconv(converter, &source, &unread, &destination, &room) == std::size_t(-1) && errno == E2BIG;
        in.remove_prefix(in.size() - unread);
        out.append(chunk, destination);
        more = full;
        while (!full && passUnassigned(in, out, from, to)) more = true;
    }
    iconv_close(converter);
    return out;
}

bool isAscii(char c) { return (c & 0x80) == 0; }

std::ptrdiff_t lineAfter(std::string_view text) { return std::ranges::count(text, '\n') + 1; }

std::string charsetOf(std::string_view bytes, const std::string& codePage) {
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
    if (bytes.starts_with(kMark)) return "UTF-8";
    // What is typed into such a file later must be saved like the files around it.
    if (!codePage.empty() && std::ranges::all_of(bytes, isAscii)) return codePage;
    recode(bytes, "UTF-8", "UTF-16LE");
    return bytes.empty() ? "UTF-8" : codePage.empty() ? kWestern : codePage;
}

bool leadsBackTo(std::string_view text, const Encoding& encoding, std::string_view bytes) try {
    return encodeText(text, encoding) == bytes;
} catch (const std::runtime_error&) {
    return false;
}

}  // namespace

std::string findCodePage(const std::string& name) {
    std::string key;
    for (const char c : name)
        if (std::isalnum(std::uint8_t(c))) key += char(std::toupper(c));
    // What Windows calls Shift-JIS keeps the backslash and the tilde, which the standard's own table does not.
    if (key == "SHIFTJIS" || key == "SJIS") return "CP932";
    if (key == "1252" || key == "CP1252" || key == "WINDOWS1252") return kWestern;
    for (const std::string& candidate : {name, "CP" + key}) {
        iconv_t converter = iconv_open("UTF-8", candidate.c_str());
        if (key.empty() || reinterpret_cast<std::intptr_t>(converter) == -1) continue;
        iconv_close(converter);
        return candidate;
    }
    throw MessageError(msg("'%1' is not a known encoding; examples are Shift-JIS, GBK and Windows-1251", name));
}

std::string decodeText(std::string_view bytes, Encoding& found, const std::string& codePage) {
    found = {};
    if (std::ranges::all_of(bytes, [](char c) { return isAscii(c) && c != 0 && c != '\r'; }) && codePage.empty())
        return std::string(bytes);
    const std::string_view original = bytes;
    found = {.charset = charsetOf(bytes, codePage)};
    const std::string decoded = recode(bytes, found.charset, "UTF-8");
    if (!bytes.empty())
        throw MessageError(
            msg("line %1 is not valid %2; save the file as UTF-8, or name its \"encoding\" in project.json",
                lineAfter(decoded), found.charset));
    found.byteOrderMark = decoded.starts_with(kMark);
    std::string text;
    for (std::size_t i = found.byteOrderMark ? kMark.size() : 0; i < decoded.size(); ++i) {
        if (decoded[i] == '\r') found.lineEnd = decoded[i + 1] == '\n' ? "\r\n" : "\r";
        if (decoded[i] != '\r' || found.lineEnd == "\r") text += decoded[i] == '\r' ? '\n' : decoded[i];
    }
    if (!leadsBackTo(text, found, original)) found.irregular = original;
    return text;
}

std::string encodeText(std::string_view text, const Encoding& encoding) {
    std::string stored(encoding.byteOrderMark ? kMark : "");
    for (const char byte : text)
        stored += byte == '\n' ? std::string_view(encoding.lineEnd) : std::string_view(&byte, 1);
    std::string_view rest = stored;
    std::string bytes = recode(rest, "UTF-8", encoding.charset);
    if (!rest.empty()) {
        throw MessageError(msg("line %1 has a character that %2 cannot store",
                               lineAfter(stored.substr(0, stored.size() - rest.size())), encoding.charset));
    }
    return bytes;
}

}  // namespace bumpless
