#include "monitor/session/session.h"

#include "compiler/symbols/values.h"
#include "runtime/vm/image.h"

namespace bumpless {
namespace {

constexpr int kPollMs = 100, kRetryMs = 500;
constexpr std::chrono::seconds kTimeout(5);

std::shared_ptr<const symbols::Symbols> fetchSymbols(link::Client& client, link::ApplicationId expected) {
    if (expected == 0) return nullptr;
    std::string error;
    const std::optional<vm::Image> image = vm::loadImage(client.fetchImage(), error);
    if (!image) throw std::runtime_error(error);
    if (image->identity != expected)
        throw link::Error(link::Error::Kind::ApplicationChanged, "The application has changed.");
    return std::make_shared<const symbols::Symbols>(symbols::decode(image->symbols));
}

bool overlap(const link::Range& a, const link::Range& b) {
    return a.core == b.core && a.offset < b.offset + b.size && b.offset < a.offset + a.size &&
           (!a.bit || !b.bit || a.bit == b.bit);
}

}  // namespace

/// Goes to the link's thread with what is known and wanted, and comes back with what was found.
struct Session::Poll {
    protocol::UnitStatus status;
    std::shared_ptr<const symbols::Symbols> symbols;
    QStringList names;
    QHash<QString, Value> values = {};
    QString error = {};

    void run(link::Client& client) {
        const link::ApplicationId known = status.applicationId;
        status = client.status();
        if (status.applicationId != known) symbols = fetchSymbols(client, status.applicationId);
        if (!symbols) return;
        std::vector<symbols::Place> places;
        std::vector<link::Range> ranges;
        for (const QString& name : names) {
            try {
                symbols::Place place = symbols::resolve(*symbols, name.toStdString());
                if (place.type->kind >= symbols::Kind::Array) continue;
                ranges.push_back(place.range);
                places.push_back(std::move(place));
            } catch (const std::runtime_error&) {
                values[name] = {};  // not in the running application
            }
        }
        if (ranges.empty()) return;
        const std::vector<link::Bytes> read = client.read(status.applicationId, ranges);
        for (std::size_t i = 0; i < places.size(); ++i) {
            const bool forced = std::ranges::any_of(status.cores.at(ranges[i].core).forces,
                                                    [&](auto& force) { return overlap(force.range, ranges[i]); });
            values[places[i].name.c_str()] = {QString::fromStdString(symbols::formatValue(places[i], read[i])), forced};
        }
    }
};

Session::Session() {
    worker_.setMaxThreadCount(1);
    next_.setSingleShot(true);
    connect(&next_, &QTimer::timeout, this, &Session::poll);
}

Session::~Session() {
    if (client_) client_->cancel();
    worker_.waitForDone();
}

void Session::open(link::Target target) {
    close();
    target_ = std::move(target);
    client_ = std::make_shared<link::Client>(target_, kTimeout);
    state_ = State::Connecting;
    heard_.start();
    poll();
    Q_EMIT updated();
}

void Session::close() {
    if (client_) client_->cancel();
    client_.reset();
    next_.stop();
    state_ = State::Offline;
    status_ = {};
    symbols_.reset();
    values_.clear();
    linkError_.clear();
    Q_EMIT updated();
}

void Session::subscribe(QObject* owner, std::function<QStringList()> names) {
    subscribers_[owner] = std::move(names);
    connect(owner, &QObject::destroyed, this, [this, owner] { subscribers_.remove(owner); });
}

void Session::poll() {
    Poll job{status_, symbols_, {}};
    for (const auto& names : std::as_const(subscribers_)) job.names += names();
    job.names.removeDuplicates();
    worker_.start([this, job, client = client_]() mutable {
        try {
            job.run(*client);
        } catch (const std::exception& error) {
            job.error = error.what();
        }
        QMetaObject::invokeMethod(this, [this, job, client] {
            if (client == client_) accept(job);
        });
    });
}

void Session::accept(const Poll& result) {
    linkError_ = result.error;
    if (linkError_.isEmpty()) {
        state_ = State::Online;
        status_ = result.status;
        symbols_ = result.symbols;
        values_ = result.values;
        heard_.start();
    } else if (state_ == State::Online) {
        state_ = State::Lost;
    }
    next_.start(state_ == State::Online ? kPollMs : kRetryMs);
    Q_EMIT updated();
}

void Session::request(std::function<void(link::Client&)> action) {
    if (!client_) return Q_EMIT failed(tr("Connect to a controller first."));
    worker_.start([this, action = std::move(action), client = client_] {
        try {
            action(*client);
        } catch (const std::exception& error) {
            QMetaObject::invokeMethod(this, [this, reason = QString(error.what())] { Q_EMIT failed(reason); });
        }
    });
}

void Session::requestOn(const QString& name,
                        std::function<void(link::Client&, link::ApplicationId, const symbols::Place&)> action) {
    if (!symbols_) return Q_EMIT failed(tr("Download an application first."));
    request([name, action = std::move(action), table = symbols_, application = status_.applicationId](
                link::Client& client) { action(client, application, symbols::resolve(*table, name.toStdString())); });
}

void Session::download(std::vector<std::uint8_t> image) {
    request([image = std::move(image)](link::Client& client) { client.download(image); });
}

void Session::control(scan::RunCommand command) {
    request([command](link::Client& client) { client.control(command); });
}

void Session::write(const QString& name, const QString& literal) {
    requestOn(name, [literal](auto& client, auto id, auto& place) {
        client.write(id, std::array{symbols::assign(place, literal.toStdString())});
    });
}

void Session::force(const QString& name, const QString& literal) {
    requestOn(name, [literal](auto& client, auto id, auto& place) {
        client.force(id, std::array{symbols::assign(place, literal.toStdString())});
    });
}

void Session::release(const QString& name) {
    requestOn(name, [](auto& client, auto id, auto& place) { client.release(id, std::array{place.range}); });
}

}  // namespace bumpless
