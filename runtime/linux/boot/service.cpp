#include "runtime/linux/boot/service.h"

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/messages.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/boot/probe.h"
#include "runtime/linux/boot/resources.h"
#include "runtime/linux/os/log.h"

namespace bumpless::boot {
namespace {

constexpr std::string_view kJournalHeading = "Bumpless upgrade journal, format 1\n";

std::string journalFile(const unit::Folder& folder) { return folder.path + "/upgrade.journal"; }

bool isNewerJournal(std::string_view text) {
    return text.starts_with(kJournalHeading.substr(0, kJournalHeading.rfind(' '))) &&
           !text.starts_with(kJournalHeading);
}

StoredJournal loadJournal(const unit::Folder& folder) try {
    const auto text = os::readFile(journalFile(folder));
    if (!text) return {};
    if (!text->starts_with(kJournalHeading)) throw MessageError(msg("it is damaged, or of a newer format"));
    return unpack<StoredJournal>(asBytes(*text).subspan(kJournalHeading.size()), msg("it"));
} catch (const std::runtime_error& error) {
    os::logError("ignoring " + journalFile(folder) + ": " + error.what());  // the partner has a copy
    return {};
}

std::uint64_t less(std::uint64_t amount, std::uint64_t kept) { return amount - std::min(amount, kept); }

}  // namespace

Service::Service(const unit::Folder& folder, std::string name, const Options& options, const std::string& version)
    : folder_(folder),
      name_(std::move(name)),
      options_(options),
      slots_(folder, os::programFolder() + "/bumpless-runtime", version),
      supervisor_(folder, slots_, options),
      journal_(loadJournal(folder)) {}

bool Service::tick() {
    std::unique_lock lock(mutex_);
    if (claim_ && Clock::now() - claim_->renewed > options_.claimLasts) release();
    if (!supervisor_.tick()) return false;
    if (!supervisor_.awaitsAnswer()) return true;
    const pid_t child = supervisor_.child();
    lock.unlock();
    const bool ready = runtimeAnswers(folder_);
    lock.lock();
    if (ready) supervisor_.answered(child);
    return true;
}

void Service::shutDown() {
    const std::lock_guard lock(mutex_);
    supervisor_.shutDown();
}

protocol::Bytes Service::serve(Caller& caller, const protocol::Frame& frame) {
    const auto command = static_cast<Command>(frame.type);
    const auto request = unpack<Request>(frame.payload, msg("the request"));
    const std::lock_guard lock(mutex_);
    tryToClaim(caller, request);
    if (command != Command::Look && !(claim_ && claim_->caller == &caller)) {
        throw MessageError(claim_ ? msg("unit %1 is being upgraded by %2", name_, claim_->who)
                                  : msg("the unit is not claimed"));
    }
    switch (command) {
    case Command::Look: break;
    case Command::Release: release(); break;
    case Command::SaveJournal: saveJournal(request.journal); break;
    case Command::Stop: supervisor_.hold(); break;
    case Command::LoadPart: loadPart(caller, request.part); break;
    case Command::FetchPart: return pack(fetchPart(caller, request));
    case Command::Start: supervisor_.start(request.software, request.onTrial); break;
    case Command::Trust: supervisor_.trust(); break;
    case Command::Accept: slots_.accept(request.keepPrevious); break;
    }
    if (claim_ && claim_->caller == &caller) claim_->renewed = Clock::now();  // the wait was not its fault
    return pack(status(caller));
}

void Service::hungUp(const Caller& caller) {
    const std::lock_guard lock(mutex_);
    if (claim_ && claim_->caller == &caller) release();
}

void Service::tryToClaim(const Caller& caller, const Request& request) {
    if (request.token.empty() || (claim_ && claim_->token != request.token)) return;
    if (!claim_) {
        auto lock = os::takeLock(claimLock(folder_));
        if (!lock) return;
        claim_.emplace(Claim{&caller, request.token, request.who, {}, std::move(*lock)});
        os::logInfo(request.who + " has claimed the unit for an upgrade");
    }
    claim_->caller = &caller;
    claim_->renewed = Clock::now();
}

void Service::release() {
    claim_.reset();
    supervisor_.unattended();
}

void Service::saveJournal(const StoredJournal& journal) {
    if (journal.revision < journal_.revision) throw MessageError(msg("another workstation has moved the upgrade on"));
    if (isNewerJournal(os::readFile(journalFile(folder_)).value_or(""))) {
        throw MessageError(msg("%1 was written by a newer version of Bumpless", journalFile(folder_)));
    }
    const protocol::Bytes bytes = pack(journal);
    os::replaceFile(journalFile(folder_), std::string(kJournalHeading).append(bytes.begin(), bytes.end()));
    if (!journal_.open) supervisor_.forgetFallback();
    journal_ = journal;
}

void Service::loadPart(Caller& caller, const Part& part) {
    if (part.offset == 0) caller.upload.clear();
    if (part.total > kMaxPackageSize || part.offset != caller.upload.size() ||
        part.offset + part.data.size() > part.total) {
        throw MessageError(msg("the parts of the package do not fit together"));
    }
    caller.upload.append(part.data.begin(), part.data.end());
    if (caller.upload.size() < part.total) return;
    Status now;
    supervisor_.describeIn(now);
    if (now.phase != Phase::Held) throw MessageError(msg("the runtime must be stopped first"));
    slots_.load(std::exchange(caller.upload, {}));
}

Part Service::fetchPart(Caller& caller, const Request& request) {
    if (request.part.offset == 0) caller.download = slots_.packageOf(request.software);
    if (request.part.offset >= caller.download.size()) throw MessageError(msg("the package has no such part"));
    const auto data = std::string_view(caller.download).substr(request.part.offset, protocol::kImagePartSize);
    return {static_cast<std::uint32_t>(caller.download.size()), request.part.offset, {data.begin(), data.end()}};
}

Status Service::status(const Caller& caller) {
    Status status;
    status.upgradeProtocol = kUpgradeProtocol;
    status.unit = name_;
    status.architecture = ownArchitecture();
    status.freeMemory = less(freeMemory(), options_.keepFreeMemory);
    status.freeStorage = less(freeStorage(folder_.path), options_.keepFreeStorage);
    status.trustedKeys = slots_.trustedKeys();
    status.current = slots_.current();
    status.previous = slots_.previous();
    status.stored = slots_.stored();
    supervisor_.describeIn(status);
    if (claim_) status.claimedBy = claim_->who;
    status.claimedByYou = claim_ && claim_->caller == &caller;
    status.journal = journal_;
    return status;
}

}  // namespace bumpless::boot
