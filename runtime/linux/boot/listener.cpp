#include "runtime/linux/boot/listener.h"

#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/refusal.h"
#include "runtime/linux/accounts/server/server.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/boot/service.h"

namespace bumpless::boot {
namespace {

class BootConversation final : public accounts::Conversation {
public:
    explicit BootConversation(Service& service) : service_(service) {}
    ~BootConversation() override {
        if (served_) service_.hungUp(caller_);
    }

    accounts::Rule ruleFor(const protocol::Frame& frame) const override {
        const accounts::Rule upgrade{protocol::kMaintainer, "upgrade", phrase("upgrade")};
        // There is no default, so a command without a rule does not compile.
        switch (static_cast<Command>(frame.type)) {
        case Command::Look: return requestIn(frame).token.empty() ? accounts::Rule{} : upgrade;
        case Command::Release:
        case Command::SaveJournal:
        case Command::Stop:
        case Command::LoadPart:
        case Command::FetchPart:
        case Command::Start:
        case Command::Trust:
        case Command::Accept: return upgrade;
        }
        throw accounts::Refusal(
            msg("this is a unit's boot program, which does not know request %1", static_cast<int>(frame.type)),
            accounts::Refusal::Code::UnknownRequest);
    }

    protocol::Bytes serve(const protocol::Frame& frame, const accounts::Caller&, Deed& deed) override {
        deed = deedOf(static_cast<Command>(frame.type), requestIn(frame));
        served_ = true;
        return service_.serve(caller_, frame);
    }

private:
    static Request requestIn(const protocol::Frame& frame) {
        return unpack<Request>(frame.payload, msg("the request"));
    }

    static Deed deedOf(Command command, const Request& request) {
        const Part& part = request.part;
        switch (command) {
        case Command::Stop: return msg("Stop the system software");
        case Command::LoadPart:
            if (part.offset + part.data.size() < part.total) return {};
            return msg("Load a package of %1 bytes", part.total);
        case Command::Start:
            return request.onTrial
                       ? msg("Start system software %1 on trial, SHA-256 %2", request.software.version,
                             request.software.sha256)
                       : msg("Start system software %1, SHA-256 %2", request.software.version, request.software.sha256);
        case Command::Trust: return msg("End the trial");
        case Command::Accept: return msg("Accept the system software that runs");
        default: return {};
        }
    }

    Service& service_;
    Service::Caller caller_;
    bool served_ = false;
};

}  // namespace

class Listener::Server {
public:
    Server(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service)
        : door_(folder, settings), server_(folder, door_, {settings.listen.hostName, port}, endpointFile(folder)) {
        server_.start([&service] { return std::make_unique<BootConversation>(service); });
    }

private:
    accounts::Door door_;
    accounts::Server server_;
};

Listener::Listener(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service)
    : server_(std::make_unique<Server>(folder, settings, port, service)) {}

Listener::~Listener() = default;

}  // namespace bumpless::boot
