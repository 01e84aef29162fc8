#include "monitor/historian/recorder/request_server.h"

#include <pthread.h>

#include <algorithm>

namespace bumpless::trends {

struct RequestServer::Request {
    Priority priority;
    const std::function<void()>& work;
    const std::function<bool()>& ready;
    bool finished = false;
    std::exception_ptr failure = {};
};

RequestServer::RequestServer() : reader_([this] { read(); }), receiver_([this] { receive(); }) {
    pthread_setname_np(reader_.native_handle(), "reader");
    pthread_setname_np(receiver_.native_handle(), "receiver");
    setUrgency(receiver_.native_handle(), Urgency::Receiver);
}

RequestServer::~RequestServer() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    arrival_.ring();
    queued_.notify_one();
    receiver_.join();
    reader_.join();
}

void RequestServer::serve(Priority priority, const std::function<void()>& work, const std::function<bool()>& ready) {
    Request request{priority, work, ready};
    std::unique_lock lock(mutex_);
    arrived_.push_back(&request);
    holding_ = true;
    arrival_.ring();
    finished_.wait(lock, [&] { return request.finished; });
    if (request.failure) std::rethrow_exception(request.failure);
}

void RequestServer::recheck() {
    if (holding_) arrival_.ring();
}

RequestServer::State RequestServer::state() const {
    const std::lock_guard lock(mutex_);
    State state = state_;
    std::ranges::transform(queues_, state.queued.begin(), [](const auto& queue) { return queue.size(); });
    state.held = arrived_.size();
    return state;
}

void RequestServer::runReaderAt(Priority priority) {
    if (priority == state_.readerPriority) return;
    state_.readerPriority = priority;
    constexpr std::array kUrgencies{Urgency::Background, Urgency::Ordinary, Urgency::LiveRequest};
    setUrgency(reader_.native_handle(), kUrgencies[static_cast<std::size_t>(priority)]);
}

void RequestServer::receive() {
    while (true) {
        arrival_.waitUntil(os::monotonicNow() + 100 * kMillisecond);
        const std::lock_guard lock(mutex_);
        if (stopping_) return;
        std::erase_if(arrived_, [&](Request* request) {
            if (request->ready && !request->ready()) return false;
            queues_[static_cast<std::size_t>(request->priority)].push_back(request);
            if (reading_ && request->priority > state_.readerPriority) {
                runReaderAt(request->priority);
                ++state_.inherited;
            }
            queued_.notify_one();
            return true;
        });
        holding_ = !arrived_.empty();
    }
}

void RequestServer::read() {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
        const auto queue =
            std::find_if(queues_.rbegin(), queues_.rend(), [](const auto& each) { return !each.empty(); });
        if (queue == queues_.rend()) {
            queued_.wait(lock);
            continue;
        }
        Request& request = *queue->front();
        queue->pop_front();
        runReaderAt(request.priority);
        reading_ = true;
        lock.unlock();
        try {
            request.work();
        } catch (...) {
            request.failure = std::current_exception();
        }
        lock.lock();
        reading_ = false;
        ++state_.served;
        request.finished = true;
        finished_.notify_all();
    }
}

}  // namespace bumpless::trends
