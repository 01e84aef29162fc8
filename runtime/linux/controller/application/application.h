#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

#include "runtime/core/protocol/messages.h"
#include "runtime/core/state/cores.h"
#include "runtime/linux/controller/application/runner.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::controller {

using state::ofCore;
using state::RetainedData;

// Forces are copied twice in every scan.
inline constexpr std::size_t kMaxForces = 1024, kMaxForcedBytes = 64 << 10;

/// A loaded image with its threads and its field I/O. It starts idle, with its cores stopped.
/// Any thread may call it; a bad request throws Refusal.
class Application final : private scan::Clock {
public:
    Application(bytecode::Image image, const unit::Settings& settings, PairLink pair = {});
    ~Application();

    const bytecode::Image& image() const { return image_; }
    protocol::ApplicationId identity() const { return image_.identity; }
    const bytecode::Engine& engine(std::size_t core) const { return *runners_[core].loaded.engine; }
    std::vector<protocol::CoreStatus> status();
    io::FieldIo& io() { return *io_; }
    /// Gives the devices a moment to connect, so that the first scan has inputs and its outputs can leave.
    void awaitDevices();

    /// A cold start, or with `retained` a warm one, of every core but those listed. It then leads.
    void launch(std::span<const std::uint32_t> stoppedCores, const RetainedData* retained = nullptr);
    void control(const protocol::Control& request);
    /// Stops all cores, and waits briefly for their safe outputs to leave.
    void shutDown();

    // Values: application_values.cpp

    std::vector<protocol::Bytes> read(std::span<const scan::Range> ranges);
    void write(std::span<const scan::Assignment> values);
    /// Only one thread at a time may change forces.
    void force(std::span<const scan::Assignment> values);
    void release(std::span<const scan::Range> ranges);
    void releaseAll();
    /// Refuses ranges that cannot be read with one request.
    void check(std::span<const scan::Range> ranges) const;
    /// Attaches the sampler to the core of its ranges, or detaches it.
    void setSampling(scan::Sampler& sampler, bool on);

    // Moving the state between units and applications: application_state.cpp

    /// All cores, between two scans. Their threads stand still for as long as this lives.
    class Hold {
    public:
        /// Takes them as their scans end.
        Hold(Application& application, Nanos limit);
        /// Looks for a moment at which no scan is near and all outputs have left, so that none is delayed.
        explicit Hold(Application& application);
        Hold(const Hold&) = delete;
        ~Hold() { release(); }

        scan::Core& core(std::size_t index) const { return application_.runners_[index].core; }

    private:
        bool takeQuietMoment(Nanos slack);
        void takeAll(Nanos limit);
        void release();

        Application& application_;
        std::optional<os::Urgency> urgency_;
        std::size_t held_ = 0;
    };

    void launch(const Hold& hold, std::span<const std::uint32_t> stoppedCores, const RetainedData* retained);
    /// Another application takes its place.
    void retire();
    Duty duty() const { return duty_; }
    /// Ends leading at once, and drops the outputs that have not left; or chooses between idling and following.
    void standBy(Duty duty);
    /// Goes on from the state that the cores hold.
    void takeOver(scan::StartKind kind);
    /// Makes `next` lead in place of this one, from its values. Throws before it changes anything.
    void changeTo(const Hold& own, Application& next, const Hold& nextHold, const protocol::ChangePlan& plan);
    /// Starts a generation in the change queue.
    void mirrorWhole(const Hold& hold, std::uint64_t generation);
    /// Stores what the active unit has changed. `applied` follows each core's change.
    void apply(const redundancy::Changes& changes, std::optional<Nanos> clock,
               const std::function<void(const redundancy::CoreChange&, const scan::Core&)>& applied);
    /// Begins or ends keeping a checkpoint. Only one thread may call these, and not while forces change.
    void beginCheckpoint(const unit::Folder& unit);
    void endCheckpoint();
    /// Begins to send it to the partner's boot program, unless that has begun and `again` is false.
    void copyCheckpoint(bool again);
    void bequeathCheckpoint();
    bool hasCheckpoint() const { return checkpointed_; }
    /// Takes the state that an earlier run has left in one, and tells whether there was any.
    bool recover(const unit::Folder& unit, Whose whose);
    /// Brings `data` up to date, except for cores that are faulted or do not finish their scan.
    void collectRetained(RetainedData& data);

private:
    using Forces = state::Forces;

    Nanos now() override { return os::monotonicNow() - epoch_; }
    void backOff() override;
    Nanos calendarZero() override { return epoch_ + os::calendarOffset(); }
    void tuneThreads();
    void watch();
    void lead();
    void call(std::size_t core, const CoreThread::Job& job);
    void change(std::size_t core, const CoreThread::Job& job);
    [[noreturn]] void refuseStuck(std::size_t core) const;
    void awaitStandby();

    Forces forces() const;
    void changeForces(std::span<const scan::Range> released, std::span<const scan::Assignment> added);
    void adoptForces(const Hold& hold, Forces forces);
    void awaitScans(std::span<const scan::Assignment> values);
    void checkpointForces();

    const bytecode::Image image_;
    const bool realTime_;
    const PairLink pair_;
    scan::SharedMemory shared_;
    std::atomic<Nanos> epoch_ = 0;
    Nanos epochMeasuredAt_ = 0;
    std::atomic<Duty> duty_ = Duty::Idle;
    std::atomic<bool> replaced_ = false, ready_ = false, checkpointed_ = false;
    std::unique_ptr<io::FieldIo> io_;
    std::unique_ptr<Checkpoint> checkpoint_;  // its last part holds the forces
    std::deque<Runner> runners_;
    state::Cores cores_{image_, {}};
    mutable os::PriorityMutex forcesMutex_;  // held only briefly, so that status never waits for a core
    Forces forces_;
    std::atomic<bool> quit_ = false;
    std::thread watchdog_;
};

}  // namespace bumpless::controller
