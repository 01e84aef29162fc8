#include "tests/support/samples/scripted_source.h"

#include <csignal>
#include <utility>

#include "runtime/core/bytecode/scalars.h"

/// Qt is not built with ThreadSanitizer, which therefore misjudges Qt Test's own thread. The threads under test use no
/// Qt.
extern "C" const char* __tsan_default_suppressions() {
    return "called_from_lib:libQt6Core.so\ncalled_from_lib:libQt6Test.so\n";
}

namespace bumpless::test {

std::shared_ptr<const trends::Layout> layoutOf(const std::vector<std::string>& names, Time period,
                                               bytecode::Scalar scalar) {
    auto layout = std::make_shared<trends::Layout>();
    layout->period = period;
    for (const std::string& name : names) {
        layout->columns.push_back({name, "Core1", scalar, static_cast<std::uint32_t>(layout->recordSize)});
        layout->recordSize += bytecode::sizeOf(scalar);
    }
    return layout;
}

trends::Batch batchOf(const std::shared_ptr<const trends::Layout>& layout, Time from, Time until,
                      const Signal& signal) {
    trends::Batch batch{layout, {}, {}};
    for (Time time = from; time < until; time += layout->period) {
        const std::size_t start = batch.records.size();
        batch.times.push_back(time);
        batch.records.resize(start + layout->recordSize);
        for (std::size_t i = 0; i < layout->columns.size(); ++i) {
            bytecode::withType(layout->columns[i].scalar, [&]<class T>(T) {
                bytecode::store(&batch.records[start + layout->columns[i].offset],
                                bytecode::convert<T>(signal(time, i)));
            });
        }
    }
    return batch;
}

void ScriptedSource::give(trends::Batch batch) {
    const std::lock_guard lock(mutex_);
    next_.batches.push_back(std::move(batch));
}

trends::Source::Delivery ScriptedSource::poll(const std::string&, Time) {
    const std::lock_guard lock(mutex_);
    return std::exchange(next_, {});
}

FullDisk::FullDisk() {
    std::signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit none{0, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &none);
}

FullDisk::~FullDisk() { setrlimit(RLIMIT_FSIZE, &before_); }

}  // namespace bumpless::test
