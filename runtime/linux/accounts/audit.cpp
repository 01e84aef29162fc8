#include "runtime/linux/accounts/audit.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/message_parts.h"
#include "runtime/linux/os/log.h"
#include "runtime/linux/os/turn.h"

// A part is a run of numbered files, each of a heading and then one JSON object a line.

namespace bumpless::accounts {
namespace {

namespace fs = std::filesystem;
using OrderedJson = nlohmann::ordered_json;
using os::Descriptor;

constexpr std::array kPartNames{"changes-", "writes-", "refusals-"};
constexpr std::string_view kHeading = "{\"format\":1}\n", kExtension = ".jsonl";
constexpr std::size_t kLongestDetail = 64 << 10, kLongestRefusal = 1 << 10;
/// A message whose parts are longer than this, as JSON, is kept in English only.
constexpr std::size_t kLongestParts = 32 << 10;
/// More than the longest line, even if every byte of it is escaped.
constexpr std::size_t kPageSize = 512 << 10;

/// Where a page starts. On the wire it is one number, in which later places are larger.
struct Cursor {
    std::uint64_t part = 0, file = 0, offset = 0;

    static Cursor of(std::uint64_t number) { return {number >> 56, number >> 24 & 0xFFFFFFFF, number & 0xFFFFFF}; }
    std::uint64_t number() const { return part << 56 | file << 24 | offset; }
};

std::string pathOf(const std::string& folder, std::size_t part, std::uint64_t file) {
    return folder + "/" + kPartNames[part] + std::to_string(file) + std::string(kExtension);
}

std::vector<std::uint32_t> filesOf(const std::string& folder, std::size_t part) {
    const std::string_view prefix = kPartNames[part];
    std::vector<std::uint32_t> files;
    if (!fs::exists(folder)) return files;
    for (const auto& entry : fs::directory_iterator(folder)) {
        const std::string name = entry.path().filename();
        std::uint32_t number = 0;
        if (name.starts_with(prefix) &&
            std::from_chars(&name[prefix.size()], name.data() + name.size(), number).ptr == kExtension) {
            files.push_back(number);
        }
    }
    std::ranges::sort(files);
    return files;
}

std::string readAt(const Descriptor& file, std::uint64_t offset, std::size_t size) {
    std::string text(size, 0);
    text.resize(std::max<ssize_t>(::pread(file.get(), text.data(), size, static_cast<off_t>(offset)), 0));
    return text;
}

std::uint64_t sizeOf(const Descriptor& file) { return std::max<off_t>(::lseek(file.get(), 0, SEEK_END), 0); }

std::string lineOf(const OrderedJson& json) { return json.dump(-1, ' ', false, OrderedJson::error_handler_t::replace); }

void putMessage(OrderedJson& json, const std::string& key, const Message& whole, std::size_t longest) {
    const std::string& english = whole.english();
    const Message message = english.size() <= longest ? whole : Message::verbatim(english.substr(0, longest) + "…");
    json[key] = message.english();
    const OrderedJson parts = protocol::partsOf(message);
    if (!parts.empty() && lineOf(parts).size() <= kLongestParts) json[key + "_parts"] = parts;
}

Message messageAt(const OrderedJson& json, const std::string& key) {
    return protocol::fromParts(json.at(key), json.value(key + "_parts", std::vector<std::string>()));
}

std::optional<protocol::AuditEntry> parseLine(std::string_view line) try {
    const OrderedJson json = OrderedJson::parse(line);
    return protocol::AuditEntry{json.at("time"),   json.at("user"),           json.at("address"),
                                json.at("action"), messageAt(json, "detail"), messageAt(json, "refusal")};
} catch (const OrderedJson::exception&) {
    return std::nullopt;
}

/// Gives the offset of the next page, or nothing at the end of the file.
std::optional<std::uint64_t> readPage(const std::string& path, std::uint64_t offset, std::int64_t from,
                                      protocol::AuditPage& page) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (file.get() < 0 && errno == ENOENT) return std::nullopt;  // it has just given way
    if (file.get() < 0) os::throwSystemError(msg("cannot open %1", path));
    if (!kHeading.starts_with(readAt(file, 0, kHeading.size()))) {
        page.problem = msg("%1 is damaged, or was written by a newer version of Bumpless", path);
        return std::nullopt;
    }
    offset = std::max<std::uint64_t>(offset, kHeading.size());
    const std::string text = readAt(file, offset, kPageSize);
    std::size_t begin = 0;
    for (std::size_t end = 0; (end = text.find('\n', begin)) != std::string::npos; begin = end + 1) {
        auto entry = parseLine(std::string_view(text).substr(begin, end - begin));
        if (!entry) page.problem = msg("%1 has a damaged entry", path);
        if (entry && entry->time >= from) page.entries.push_back(std::move(*entry));
    }
    if (text.size() < kPageSize || offset > Audit::kFileSize + kPageSize) return std::nullopt;
    return offset + (begin > 0 ? begin : kPageSize);
}

}  // namespace

std::int64_t calendarNow() {
    using namespace std::chrono;
    return duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count();
}

void Audit::record(Part part, const protocol::AuditEntry& entry) try {
    OrderedJson json{
        {"time", calendarNow()}, {"user", entry.user}, {"address", entry.address}, {"action", entry.action}};
    putMessage(json, "detail", entry.detail, kLongestDetail);
    putMessage(json, "refusal", entry.refusal, kLongestRefusal);
    append(part, lineOf(json) + "\n");
} catch (const std::runtime_error& error) {
    const std::lock_guard lock(mutex_);
    ++lost_;
    if (std::exchange(cause_, messageOf(error)).english() != error.what())
        os::logError("the audit trail is incomplete: " + cause_.english());
}

void Audit::append(Part part, const std::string& line) const {
    ::mkdir(folder_.c_str(), S_IRWXU);
    std::optional turn(os::awaitTurn(folder_));
    const auto index = static_cast<std::size_t>(part);
    std::vector<std::uint32_t> files = filesOf(folder_, index);
    const auto open = [&] {
        return Descriptor::open(pathOf(folder_, index, files.back()), O_RDWR | O_CREAT | O_APPEND);
    };
    const auto hasRoom = [](const Descriptor& file) {
        return sizeOf(file) == 0 || (sizeOf(file) < kFileSize && readAt(file, 0, kHeading.size()) == kHeading);
    };
    if (files.empty() || !hasRoom(open())) files.push_back(files.empty() ? 1 : files.back() + 1);
    for (std::size_t i = 0; i + kFilesInPart < files.size(); ++i) fs::remove(pathOf(folder_, index, files[i]));

    const Descriptor file = open();
    const std::uint64_t size = sizeOf(file);
    // A power cut can leave half a line, which must not spoil this one.
    const std::string text = std::string(size == 0 ? kHeading : readAt(file, size - 1, 1) == "\n" ? "" : "\n") + line;
    if (const ssize_t written = ::write(file.get(), text.data(), text.size()); written != ssize_t(text.size())) {
        const int cause = written < 0 ? errno : ENOSPC;
        std::ignore = ::ftruncate(file.get(), static_cast<off_t>(size));
        throw SystemError(cause, msg("cannot write %1", pathOf(folder_, index, files.back())));
    }
    turn.reset();
    if (part == Part::Changes) ::fdatasync(file.get());
}

protocol::AuditPage Audit::fetch(const protocol::AuditWanted& wanted) {
    protocol::AuditPage page;
    if (const std::lock_guard lock(mutex_); lost_ > 0 && wanted.cursor == 0) {
        page.problem = msg("%1 of its entries could not be stored: %2", lost_, cause_);
    }
    for (Cursor at = Cursor::of(wanted.cursor); at.part < kPartNames.size(); at = {at.part + 1}) {
        const std::vector<std::uint32_t> files = filesOf(folder_, at.part);
        for (auto file = std::ranges::lower_bound(files, at.file); file != files.end(); ++file) {
            const std::string path = pathOf(folder_, at.part, *file);
            struct stat found = {};
            constexpr std::int64_t kSlack = 2;  // seconds, for the file system's coarser clock
            if (::stat(path.c_str(), &found) == 0 && found.st_mtime + kSlack < wanted.from / 1000) continue;
            const auto offset = readPage(path, *file == at.file ? at.offset : 0, wanted.from, page);
            page.next = (offset ? Cursor{at.part, *file, *offset} : Cursor{at.part, *file + 1ULL}).number();
            return page;
        }
    }
    return page;
}

}  // namespace bumpless::accounts
