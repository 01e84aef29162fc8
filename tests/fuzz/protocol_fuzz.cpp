// A client's bytes, against a real controller. The first byte picks the account, and the rest is frames.

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "runtime/core/bytecode/image.h"
#include "runtime/core/protocol/fields.h"
#include "runtime/linux/accounts/door.h"
#include "runtime/linux/boot/api/messages.h"
#include "runtime/linux/controller/controller.h"
#include "runtime/linux/controller/requests/conversation.h"
#include "runtime/linux/os/files.h"
#include "tests/fuzz/target.h"

namespace bumpless::test {
namespace {

using namespace protocol;

constexpr const char* kPassword = "any";
constexpr std::size_t kMostFrames = 16;

struct Folder : unit::Folder {
    Folder() : unit::Folder{std::filesystem::temp_directory_path() / "bumpless-fuzz-XXXXXX"} {
        require(mkdtemp(path.data()) != nullptr, "there is a folder to work in");
    }
    ~Folder() { std::filesystem::remove_all(path); }
};

/// Each account is named after its roles. Their hashes are of the quick kind.
unit::Settings settingsWithAccounts() {
    unit::Settings settings;
    settings.realTime = false;
    for (Roles roles = 0; roles <= kAllRoles; ++roles)
        settings.users.push_back(unit::makeUser(std::to_string(roles), kPassword));
    return settings;
}

struct Unit {
    Unit() {
        for (Roles roles = 0; roles < kAllRoles; ++roles)
            door.accounts().change({AccountChange::Kind::Change, std::to_string(roles), roles}, {});
        accounts = os::readFile(accountsFile).value();
        restart();
    }

    void restart() {
        identity = controller.install(image, {});
        controller.control({scan::RunCommand::Stop, {}});
    }

    Bytes memory() { return controller.read({identity, {{0, 0, memorySize}}, {}}).values.at(0); }

    Folder folder;
    const unit::Settings settings = settingsWithAccounts();
    const std::string file = os::readFile(BUMPLESS_FUZZ_IMAGE).value(), accountsFile = folder.path + "/accounts.json";
    const Bytes image{file.begin(), file.end()};
    std::string accounts;
    Message error;
    const std::uint32_t memorySize = bytecode::loadImage(image, error).value().cores.at(0).writableSize;
    accounts::Door door{folder, settings};
    controller::Controller controller{folder, settings, {}};
    ApplicationId identity = 0;
};

/// What a workstation, or the boot program, would make of the same bytes.
template <class... Message>
void decodeAs(const Bytes& payload) {
    const auto check = [](const auto& message) {
        using Type = typename std::decay_t<decltype(message)>::value_type;
        require(!message || encode(decode<Type>(encode(*message)).value()) == encode(*message),
                "a message survives the wire");
    };
    (check(decode<Message>(payload)), ...);
    boot::Request request;
    boot::Status status;
    FieldReader::read(payload, request);
    FieldReader::read(payload, status);
}

std::vector<Frame> framesIn(std::span<const std::uint8_t> input) {
    std::vector<Frame> frames;
    for (HeaderBytes bytes{}; input.size() >= bytes.size() && frames.size() < kMostFrames;) {
        std::ranges::copy(input.first(bytes.size()), bytes.begin());
        const Header header = parseHeader(bytes, kMaxPayload);
        input = input.subspan(header.problem ? 1 : bytes.size());
        if (header.problem) continue;
        const auto payload = input.first(std::min<std::size_t>(header.payloadSize, input.size()));
        frames.push_back({header.type, {payload.begin(), payload.end()}});
        input = input.subspan(payload.size());
    }
    return frames;
}

}  // namespace

void fuzz(std::span<const std::uint8_t> input) {
    if (input.empty()) return;

    static Unit unit;
    const bool logsIn = input[0] < 0x80;
    const Roles roles = logsIn ? input[0] & kAllRoles : 0;
    accounts::Guard guard(unit.door, "here",
                          std::make_unique<controller::RuntimeConversation>(unit.controller, unit.door, nullptr));
    if (logsIn) guard.handle({FrameType::Login, encode(Login{std::to_string(roles), kPassword})});
    require(guard.loggedIn() == logsIn, "the right password lets an account in");

    const Bytes before = unit.memory();
    for (const Frame& frame : framesIn(input.subspan(1))) {
        decodeAs<UnitStatus, Failure, Values, Records, ImagePart, ShadowRun, AccountList, AuditPage>(frame.payload);
        // Only the known image, which has no devices, is ever loaded. Images have a fuzzer of their own.
        if (frame.type == FrameType::DownloadCommit || frame.type == FrameType::ChangeCommit) {
            guard.handle(
                {FrameType::DownloadPart, encode(ImagePart{0, std::uint32_t(unit.image.size()), 0, unit.image})});
        }
        const Frame answer = guard.handle(frame);
        require(answer.type == FrameType::Done || decode<Failure>(answer.payload),
                "an answer is Done, or says why not");
        if (!guard.loggedIn()) break;
    }

    const bool accountsChanged = os::readFile(unit.accountsFile) != unit.accounts;
    if (accountsChanged) {
        os::replaceFile(unit.accountsFile, unit.accounts);
    } else if ((roles & (kOperator | kEngineer | kAdministrator)) == 0 && logsIn) {
        require(unit.memory() == before, "only operators and engineers change variables");
    }
    if ((roles & (kEngineer | kAdministrator)) != 0 || !logsIn) return unit.restart();
    const CoreStatus core = unit.controller.status().cores.at(0);
    require(core.state == scan::CoreState::Stopped && core.forces.empty(), "only engineers start and force");
}

}  // namespace bumpless::test
