#include "monitor/historian/archive/sqlite.h"

#include <sqlite3.h>
#include <unistd.h>

#include <cctype>
#include <cstdio>
#include <cstring>
#include <filesystem>

namespace bumpless::sqlite {
namespace {

constexpr int kBusyTimeoutMs = 10'000;

/// Every name goes as a URI, so that none is taken for one, or for ":memory:".
std::string uriOf(const std::filesystem::path& path) {
    std::string uri = "file://";
    for (const unsigned char byte : path.string()) {
        char escaped[4];
        std::snprintf(escaped, sizeof escaped, std::isalnum(byte) || byte == '/' ? "%c" : "%%%02X", byte);
        uri += escaped;
    }
    return uri;
}

}  // namespace

Rows::~Rows() {
    sqlite3_reset(statement_);
    sqlite3_clear_bindings(statement_);
}

bool Rows::next() {
    const int result = sqlite3_step(statement_);
    if (result != SQLITE_ROW && result != SQLITE_DONE) connection_.check(result);
    return result == SQLITE_ROW;
}

bool Rows::isNull(int column) const { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }

std::int64_t Rows::integer(int column) const { return sqlite3_column_int64(statement_, column); }

std::optional<std::int64_t> Rows::optionalInteger(int column) const {
    return isNull(column) ? std::nullopt : std::optional(integer(column));
}

double Rows::real(int column) const { return sqlite3_column_double(statement_, column); }

std::string Rows::text(int column) const {
    const Blob bytes = blob(column);
    return {bytes.begin(), bytes.end()};
}

Blob Rows::blob(int column) const {
    const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_, column));
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

void Rows::bindInteger(std::int64_t value) { connection_.check(sqlite3_bind_int64(statement_, ++bound_, value)); }

void Rows::bind(double value) { connection_.check(sqlite3_bind_double(statement_, ++bound_, value)); }

void Rows::bind(const std::string& text) {
    connection_.check(
        sqlite3_bind_text64(statement_, ++bound_, text.data(), text.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Rows::bind(Blob blob) {
    connection_.check(sqlite3_bind_blob64(statement_, ++bound_, blob.data(), blob.size(), SQLITE_STATIC));
}

Connection::Connection(std::string path, Mode mode) : path_(std::move(path)), handle_(nullptr, sqlite3_close) {
    if (path_.empty()) throw Error(msg("the file name is empty"));
    const auto file = std::filesystem::absolute(path_);
    // On a read-only medium SQLite cannot make the side files through which it would look for a writer.
    const bool frozen = mode == Mode::Existing && access(file.parent_path().c_str(), W_OK) != 0 &&
                        access((path_ + "-wal").c_str(), F_OK) != 0;
    open(uriOf(file) + (frozen ? "?immutable=1" : ""), mode == Mode::Create ? SQLITE_OPEN_CREATE : 0);
    sqlite3_busy_timeout(handle_.get(), kBusyTimeoutMs);
}

Connection::~Connection() {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
}

void Connection::open(const std::string& name, int flags) {
    sqlite3* handle = nullptr;
    flags |= SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    const int result = sqlite3_open_v2(name.c_str(), &handle, flags, nullptr);
    handle_.reset(handle);
    check(result);
}

void Connection::script(const std::string& sql) {
    check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Connection::lastInsertedId() const { return sqlite3_last_insert_rowid(handle_.get()); }

sqlite3_stmt* Connection::prepared(const char* sql) {
    sqlite3_stmt*& statement = statements_[sql];
    if (!statement) check(sqlite3_prepare_v3(handle_.get(), sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
    return statement;
}

void Connection::check(int result) const {
    if (result == SQLITE_OK) return;
    std::string message = path_ + ": " + sqlite3_errmsg(handle_.get());
    const int cause = result == SQLITE_CANTOPEN || result == SQLITE_IOERR ? sqlite3_system_errno(handle_.get()) : 0;
    if (cause != 0) message += std::string(" (") + std::strerror(cause) + ")";
    throw Error(Message::verbatim(message));
}

Transaction::Transaction(Connection& connection, Kind kind) : connection_(connection) {
    connection_.run(kind == Kind::Write ? "BEGIN IMMEDIATE" : "BEGIN");
}

Transaction::~Transaction() {
    // Some errors, such as a full disk, have already rolled back.
    sqlite3* handle = connection_.handle_.get();
    if (!sqlite3_get_autocommit(handle)) sqlite3_exec(handle, "ROLLBACK", nullptr, nullptr, nullptr);
}

void Transaction::commit() { connection_.run("COMMIT"); }

}  // namespace bumpless::sqlite
