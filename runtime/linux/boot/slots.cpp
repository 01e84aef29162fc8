#include "runtime/linux/boot/slots.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "runtime/core/message_error.h"
#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"

namespace bumpless::boot {
namespace {

namespace fs = std::filesystem;

constexpr int kFormat = 1;
constexpr std::array<const char*, 3> kPlaceNames{"slot1", "slot2", "installed"};

std::string stateFile(const unit::Folder& folder) { return folder.path + "/slots.json"; }

}  // namespace

Slots::Slots(unit::Folder folder, std::string installedProgram, std::string installedVersion)
    : folder_(std::move(folder)),
      installedProgram_(std::move(installedProgram)),
      installedVersion_(std::move(installedVersion)) {
    try {
        const auto text = os::readFile(stateFile(folder_));
        if (!text) return;
        const auto json = nlohmann::json::parse(*text);
        stateIsNewer_ = json.at("format") != kFormat;
        if (stateIsNewer_) throw MessageError(msg("it was written by a newer version of Bumpless"));
        const auto place = [&](const char* key) -> std::optional<Place> {
            const auto* name = std::ranges::find(kPlaceNames, json.value(key, ""));
            return name == kPlaceNames.end() ? std::nullopt
                                             : std::optional(static_cast<Place>(name - kPlaceNames.begin()));
        };
        good_ = place("good").value_or(Installed);
        previous_ = place("previous");
        candidate_ = place("candidate");
    } catch (const std::exception& error) {
        os::logError("cannot use " + stateFile(folder_) + ", so the installed software runs: " + error.what());
    }
}

void Slots::save() const {
    if (stateIsNewer_) throw MessageError(msg("%1 was written by a newer version of Bumpless", stateFile(folder_)));
    nlohmann::json json{{"format", kFormat}, {"good", kPlaceNames[good_]}};
    if (previous_) json["previous"] = kPlaceNames[*previous_];
    if (candidate_) json["candidate"] = kPlaceNames[*candidate_];
    os::replaceFile(stateFile(folder_), json.dump(2) + "\n");
}

std::string Slots::folderOf(Place slot) const { return folder_.path + "/" + kPlaceNames[slot]; }

std::vector<std::string> Slots::trustedKeys() const {
    return publicKeysIn(os::readFile(trustedKeysFile(folder_)).value_or(""));
}

Package Slots::open(std::string bytes) const {
    Package package(std::move(bytes));
    if (!package.signedByOneOf(trustedKeys())) {
        throw MessageError(
            msg("the package is signed with key %1, which this unit does not trust", keyName(package.signer())));
    }
    if (!package.software().runsOn(ownArchitecture())) {
        throw MessageError(msg("the package is for %1, not %2", package.software().architecture, ownArchitecture()));
    }
    return package;
}

Package Slots::open(Place slot) const { return open(os::readFile(folderOf(slot) + "/package").value_or("")); }

const std::optional<Software>& Slots::contentOf(Place place) {
    if (!std::exchange(examined_[place], true)) {
        try {
            contents_[place] = place == Installed
                                   ? describeExecutable(os::readFile(installedProgram_).value_or(""), installedVersion_)
                                   : open(place).software();
        } catch (const std::runtime_error&) {
            contents_[place].reset();  // empty, or of no more use than an empty one
        }
    }
    return contents_[place];
}

Software Slots::current() { return contentOf(candidate_.value_or(good_)).value_or(Software{}); }

std::optional<Software> Slots::previous() { return previous_ ? contentOf(*previous_) : std::nullopt; }

std::vector<Software> Slots::stored() {
    std::vector<Software> all;
    for (const Place place : {First, Second, Installed}) {
        if (contentOf(place)) all.push_back(*contentOf(place));
    }
    return all;
}

Slots::Place Slots::find(const Software& software) {
    for (const Place place : {good_, Installed, First, Second}) {
        if (contentOf(place) == software) return place;
    }
    throw MessageError(msg("this unit does not have version %1", software.version));
}

void Slots::load(std::string bytes) {
    const Package package = open(std::move(bytes));
    const Place slot = good_ == First || (good_ == Installed && previous_ == First) ? Second : First;
    if (previous_ == slot) previous_.reset();
    if (candidate_ == slot) candidate_.reset();
    save();
    fs::create_directory(folderOf(slot));
    os::replaceFile(folderOf(slot) + "/package", package.bytes());
    contents_[slot] = package.software();
    examined_[slot] = true;
}

std::string Slots::packageOf(const Software& software) {
    const Place place = find(software);
    if (place == Installed) throw MessageError(msg("version %1 was installed, and has no package", software.version));
    return open(place).bytes();
}

void Slots::choose(const Software& software) {
    const Place place = find(software);
    candidate_ = place == good_ ? std::nullopt : std::optional(place);
    save();
}

void Slots::accept(bool keepPrevious) {
    if (!candidate_) return;
    previous_ = keepPrevious ? std::optional(good_) : std::nullopt;
    good_ = *std::exchange(candidate_, std::nullopt);
    save();
}

bool Slots::fallBack() {
    if (!candidate_ && good_ == Installed) return false;
    if (!std::exchange(candidate_, std::nullopt)) good_ = std::exchange(previous_, std::nullopt).value_or(Installed);
    try {
        save();
    } catch (const std::runtime_error& error) {
        os::logError(error.what());
    }
    return true;
}

std::string Slots::prepare() {
    const Place place = candidate_.value_or(good_);
    examined_[place] = false;
    if (place == Installed) return installedProgram_;
    const Package package = open(place);
    std::string program = folderOf(place) + "/bumpless-runtime";
    if (os::readFile(program) != package.executable()) os::replaceFile(program, package.executable());
    fs::permissions(program, fs::perms::owner_all);
    contents_[place] = package.software();
    examined_[place] = true;
    return program;
}

}  // namespace bumpless::boot
