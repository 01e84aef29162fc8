#include "runtime/host/session.h"

#include <utility>

#include "runtime/host/controller.h"
#include "runtime/host/recordings.h"
#include "runtime/host/refusal.h"
#include "runtime/unit/secrets.h"

namespace bumpless::host {

using protocol::Access;
using protocol::encode;
using protocol::Frame;
using protocol::FrameType;

namespace {

template <class Message>
Message expect(const Frame& request) {
    auto message = protocol::decode<Message>(request.payload);
    if (!message) throw Refusal("the request is malformed");
    return std::move(*message);
}

}  // namespace

Frame failure(const std::string& message, protocol::Failure::Code code) {
    return {FrameType::Failed, encode(protocol::Failure{code, message})};
}

Frame Session::handle(const Frame& request) try {
    if (loggedIn_) return {FrameType::Done, serve(request)};
    logIn(request);
    return {};
} catch (const Refusal& refusal) {
    return failure(refusal.what(), refusal.code());
} catch (const std::exception& error) {
    return failure(error.what());
}

void Session::logIn(const Frame& request) {
    if (request.type != FrameType::Login) throw Refusal("log in first", Refusal::Code::Denied);
    const auto login = expect<protocol::Login>(request);
    loggedIn_ = unit::authenticate(users_, login.user, login.password);
    if (!loggedIn_) throw Refusal("wrong user name or password", Refusal::Code::Denied);
}

protocol::Bytes Session::serve(const Frame& request) {
    // A download ends with its commit, whether that succeeds or not.
    const bool commits = request.type == FrameType::DownloadCommit || request.type == FrameType::ChangeCommit;
    const auto ending = commits ? std::exchange(downloading_, {}) : nullptr;
    switch (request.type) {
    case FrameType::Status: return encode(controller_.status());
    case FrameType::Read: return encode(controller_.read(expect<Access>(request)));
    case FrameType::FetchPart: return encode(controller_.fetch(expect<protocol::ImagePart>(request)));
    case FrameType::Control: controller_.control(expect<protocol::Control>(request)); break;
    case FrameType::DownloadPart: receivePart(expect<protocol::ImagePart>(request)); break;
    case FrameType::DownloadCommit: controller_.install(takeDownload(), expect<protocol::Start>(request)); break;
    case FrameType::ChangeCommit:
        controller_.changeOnline(takeDownload(), expect<protocol::ChangePlan>(request));
        break;
    case FrameType::Restart: controller_.restart(expect<protocol::Start>(request)); break;
    case FrameType::Switchover: return encode(controller_.switchOver());
    case FrameType::Shadow: return encode(controller_.runInShadow(expect<protocol::ShadowRun>(request).scans));
    case FrameType::Write: controller_.write(expect<Access>(request)); break;
    case FrameType::Force: controller_.force(expect<Access>(request)); break;
    case FrameType::Release: controller_.release(expect<Access>(request)); break;
    case FrameType::ReleaseAll: controller_.releaseAll(); break;
    case FrameType::OpenRecording: controller_.recordings().open(expect<protocol::Recording>(request)); break;
    case FrameType::FetchRecords:
        return encode(controller_.recordings().fetch(expect<protocol::RecordsWanted>(request)));
    default: throw Refusal("the controller does not know request " + std::to_string(static_cast<int>(request.type)));
    }
    return {};
}

void Session::receivePart(const protocol::ImagePart& part) {
    if (part.imageSize > protocol::kMaxImageSize) throw Refusal("the application is too large for this controller");
    if (part.offset == 0) {
        downloading_ = controller_.beginDownload();
        download_.clear();
        downloadSize_ = part.imageSize;
    }
    if (part.imageSize != downloadSize_ || part.offset != download_.size() ||
        part.data.size() > downloadSize_ - download_.size()) {
        throw Refusal("the parts of the download do not fit together");
    }
    download_.insert(download_.end(), part.data.begin(), part.data.end());
}

protocol::Bytes Session::takeDownload() {
    auto image = std::exchange(download_, {});
    if (image.size() != std::exchange(downloadSize_, 0)) throw Refusal("the download is incomplete");
    return image;
}

}  // namespace bumpless::host
