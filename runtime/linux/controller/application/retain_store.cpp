#include "runtime/linux/controller/application/retain_store.h"

#include <algorithm>
#include <cstdio>
#include <system_error>
#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/linux/controller/application/application.h"
#include "runtime/linux/controller/events.h"
#include "runtime/linux/os/files.h"

namespace bumpless::controller {
namespace {

constexpr Nanos kDurableInterval = 500 * kMillisecond;

}  // namespace

RetainStore::RetainStore(unit::Folder folder, Events& events) : folder_(std::move(folder)), events_(events) {
    for (const std::string& path : {folder_.durableRetained(), folder_.latestRetained()}) {
        try {
            const auto file = os::readFile(path);
            Message problem;
            auto found = file ? RetainedData::decode(*file, &problem) : RetainedData{};
            if (!found) throw MessageError(problem);
            if (found->revision > data_.revision) data_ = std::move(*found);
        } catch (const std::runtime_error& error) {
            const std::string aside = path + ".unusable";
            std::rename(path.c_str(), aside.c_str());
            events_.add(msg("Cannot use %1, now %2: %3", path, aside, messageOf(error)), true);
        }
    }
    revision_ = data_.revision;
    flusher_.emplace("retain-disk", kDurableInterval, [this] { makeDurable(); });
}

RetainStore::~RetainStore() {
    flusher_.reset();
    makeDurable();
}

RetainedData RetainStore::data() {
    const std::lock_guard saving(saving_);
    return data_;
}

Message RetainStore::problem() {
    const std::lock_guard lock(mutex_);
    return problems_[problems_[0].empty() ? 1 : 0];
}

void RetainStore::forget() {
    const std::lock_guard saving(saving_);
    data_.values.clear();
    data_.manualStarts = 0;
    unsaved_ = true;
}

void RetainStore::save(Application* application, const Annotate& annotate, std::uint64_t seen, std::uint64_t step) {
    const std::lock_guard saving(saving_);
    RetainedData next = data_;
    if (application) application->collectRetained(next);
    const bool changed = next.values != data_.values;
    auto standing = annotate(changed);
    if (!standing) return;
    next.standing = std::move(*standing);
    const bool same = !changed && next.application == data_.application && next.manualStarts == data_.manualStarts &&
                      next.standing == data_.standing;
    if (same && !unsaved_ && step == 1) return;
    revision_ = next.revision = std::max(next.revision, seen) + step;
    data_ = std::move(next);
    std::string content = data_.encode();
    write(folder_.latestRetained(), content, false);
    const std::lock_guard lock(mutex_);
    unsaved_ = !problems_[0].empty() || !problems_[1].empty();
    notYetDurable_ = std::move(content);
    if (!same && (!changed || step > 1)) flusher_->wake();  // a new role or application is worth a write of its own
}

void RetainStore::makeDurable() {
    std::unique_lock lock(mutex_);
    const std::string content = std::exchange(notYetDurable_, {});
    lock.unlock();
    if (!content.empty()) write(folder_.durableRetained(), content, true);
}

void RetainStore::write(const std::string& path, const std::string& content, bool durable) {
    Message problem;
    try {
        using Kind = os::StagedFile::Kind;
        os::StagedFile(path, content, durable ? Kind::Private : Kind::Unsynced).commit();
    } catch (const std::system_error& error) {
        problem = messageOf(error);
    }
    const std::lock_guard lock(mutex_);
    if (!problem.empty() && problem != problems_[durable])
        events_.add(msg("RETAIN data is not saved: %1", problem), true);
    problems_[durable] = problem;
}

}  // namespace bumpless::controller
