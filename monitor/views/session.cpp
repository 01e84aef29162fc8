#include "monitor/views/session.h"

#include <QPointer>
#include <map>
#include <utility>

#include "compiler/backend/symbols/values.h"
#include "monitor/client/running_image.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

constexpr int kPollMs = 100, kRetryMs = 500, kUnitsPollMs = 300;
constexpr std::chrono::seconds kTimeout(5);

std::shared_ptr<const symbols::Symbols> fetchSymbols(client::Client& client, client::ApplicationId expected) {
    if (expected == 0) return nullptr;
    const bytecode::Image image = client::runningImage(client);
    if (image.identity != expected)
        throw client::Error(client::Error::Kind::ApplicationChanged, msg("The application has changed."));
    return std::make_shared<const symbols::Symbols>(symbols::decode(image.symbols));
}

}  // namespace

/// Goes to the link's thread with what is known and wanted, and comes back with what was found.
struct Session::Poll {
    protocol::UnitStatus status;
    std::shared_ptr<const symbols::Symbols> symbols;
    QStringList names;
    QHash<QString, Value> values = {};
    QString error = {};
    bool overtaken = false;  // by an online change or a download

    void run(client::Client& client) {
        const client::ApplicationId known = status.applicationId;
        status = client.status();
        if (status.role != protocol::UnitRole::Active) {
            const QString why = status.pair && status.pair->waitMs ? tr("Unit %1 is waiting for its partner.")
                                                                   : tr("Only the standby, unit %1, answers.");
            throw std::runtime_error(why.arg(status.name.c_str()).toStdString());
        }
        if (status.applicationId != known) symbols = fetchSymbols(client, status.applicationId);
        if (symbols) readValues(client);
    }

    /// In one request, and one more for each level of indices and addresses that has to be known first.
    void readValues(client::Client& client) {
        std::map<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, int>, client::Bytes> known;
        std::vector<client::Range> wanted;
        std::vector<client::Bytes*> awaited;
        const symbols::Peek peek = [&](const client::Range& range) {
            const auto [entry, added] =
                known.try_emplace({range.core, range.offset, range.size, range.bit.value_or(8)});
            if (added) wanted.push_back(range);
            if (added) awaited.push_back(&entry->second);
            return entry->second.empty() ? nullptr : &entry->second;
        };
        std::vector<symbols::Place> places;
        for (QStringList open = names; !open.isEmpty(); awaited.clear()) {
            for (const QString& name : std::exchange(open, {})) {
                try {
                    std::optional<symbols::Place> place = symbols::resolveLive(*symbols, name.toStdString(), peek);
                    if (!place) open << name;
                    if (place && place->type->kind < symbols::Kind::Array) peek(places.emplace_back(*place).range);
                } catch (const std::runtime_error&) {
                    values[name] = {};  // not in the running application
                }
            }
            if (wanted.empty()) break;
            std::vector<client::Bytes> read = client.read(status.applicationId, std::exchange(wanted, {}));
            for (std::size_t i = 0; i < awaited.size(); ++i) *awaited[i] = std::move(read.at(i));
        }
        for (const symbols::Place& place : places) {
            const bool forced = std::ranges::any_of(status.cores.at(place.range.core).forces,
                                                    [&](auto& force) { return force.range.overlaps(place.range); });
            values[place.name.c_str()] = {QString::fromStdString(symbols::formatValue(place, *peek(place.range))),
                                          forced, place.location.c_str()};
        }
    }
};

Session::Session() {
    for (QThreadPool* pool : {&worker_, &unitsWorker_}) pool->setMaxThreadCount(1);
    for (QTimer* timer : {&next_, &nextUnits_}) timer->setSingleShot(true);
    connect(&next_, &QTimer::timeout, this, &Session::poll);
    connect(&nextUnits_, &QTimer::timeout, this, &Session::pollUnits);
}

Session::~Session() {
    blockSignals(true);
    close();
    worker_.waitForDone();
    unitsWorker_.waitForDone();
}

void Session::open(client::Target target) {
    close();
    target_ = std::move(target);
    client_ = std::make_shared<client::Client>(target_, kTimeout);
    requests_ = std::make_shared<client::Client>(target_);
    state_ = State::Connecting;
    heard_.start();
    poll();
    if (target_.addresses.size() > 1) {
        unitsClient_ = std::make_shared<client::Client>(target_, kTimeout);
        pollUnits();
    }
    Q_EMIT updated();
}

void Session::close() {
    for (auto* client : {&client_, &requests_, &unitsClient_}) {
        if (*client) std::exchange(*client, nullptr)->cancel();
    }
    next_.stop();
    nextUnits_.stop();
    units_.clear();
    state_ = State::Offline;
    status_ = {};
    symbols_.reset();
    values_.clear();
    connectionError_.clear();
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
            const auto* refusal = dynamic_cast<const client::Error*>(&error);
            job.overtaken = refusal && refusal->kind() == client::Error::Kind::ApplicationChanged;
            job.error = translated(messageOf(error));
        }
        QMetaObject::invokeMethod(this, [this, job, client] {
            if (client == client_) accept(job);
        });
    });
}

void Session::pollUnits() {
    unitsWorker_.start([this, client = unitsClient_] {
        std::vector<protocol::UnitStatus> found;
        try {
            found = client->units();
        } catch (const client::Error&) {
            // Neither answers, which the other poll reports.
        }
        QMetaObject::invokeMethod(this, [this, found, client] {
            if (client != unitsClient_) return;
            for (protocol::UnitStatus& unit : units_) unit.role = protocol::UnitRole::Down;
            const std::vector before = found.empty() ? units_ : std::exchange(units_, found);
            // One that has gone is otherwise known only by its address.
            for (std::size_t i = 0; i < units_.size() && before.size() == units_.size(); ++i) {
                if (units_[i].role == protocol::UnitRole::Down) units_[i].name = before[i].name;
            }
            nextUnits_.start(kUnitsPollMs);
        });
    });
}

std::vector<protocol::UnitStatus> Session::units() const {
    if (!units_.empty() || status_.name.empty()) return units_;
    std::vector units{status_};
    if (state_ != State::Online) units[0].role = protocol::UnitRole::Down;
    return units;
}

void Session::accept(const Poll& result) {
    if (result.overtaken) return next_.start(0);
    connectionError_ = result.error;
    if (connectionError_.isEmpty()) {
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

void Session::request(std::function<void(client::Client&)> action) {
    if (!client_) return Q_EMIT failed(tr("Connect to a controller first."));
    worker_.start([this, action = std::move(action), client = requests_] {
        try {
            action(*client);
        } catch (const std::exception& error) {
            QMetaObject::invokeMethod(this, [this, reason = translated(messageOf(error))] { Q_EMIT failed(reason); });
        }
    });
}

void Session::report(const QString& what) {
    QMetaObject::invokeMethod(this, [this, what] { Q_EMIT done(what); });
}

void Session::ask(QObject* owner, std::function<std::function<void()>(client::Client&)> job) {
    request([this, alive = QPointer(owner), job = std::move(job)](client::Client& client) {
        QMetaObject::invokeMethod(this, [this, alive, then = job(client), asked = &client] {
            if (alive && asked == requests_.get()) then();
        });
    });
}

void Session::switchOver(protocol::Switchover wanted) {
    request([this, wanted](client::Client& client) {
        const double hold = double(client.switchOver(wanted).hold) / kMillisecond;
        report(tr("Switched over. The handover took %1 ms.").arg(hold, 0, 'f', 1));
    });
}

void Session::control(scan::RunCommand command, std::optional<std::uint32_t> core) {
    request([command, core](client::Client& client) { client.control(command, core); });
}

void Session::write(const QString& name, const QString& literal) { assign({{name, literal}}, false); }
void Session::force(const QString& name, const QString& literal) { assign({{name, literal}}, true); }

void Session::assign(const QMap<QString, QString>& literals, bool forced) {
    if (!symbols_) return Q_EMIT failed(tr("Download an application first."));
    request([literals, forced, table = symbols_, application = status_.applicationId](client::Client& client) {
        std::vector<protocol::Assignment> values;
        for (auto each = literals.begin(); each != literals.end(); ++each)
            values.push_back(symbols::assign(symbols::resolve(*table, each.key().toStdString()), each->toStdString()));
        forced ? client.force(application, values) : client.write(application, values);
    });
}

void Session::release(const QString& name) {
    if (!symbols_) return Q_EMIT failed(tr("Download an application first."));
    request([name, table = symbols_, application = status_.applicationId](client::Client& client) {
        client.release(application, std::array{symbols::resolve(*table, name.toStdString()).range});
    });
}

}  // namespace bumpless
