#pragma once

// Ownership and errors for SQLite's C interface. Use a connection and its statements from one thread at a time.

#include <concepts>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "runtime/core/message_error.h"

struct sqlite3;
struct sqlite3_stmt;

namespace bumpless::sqlite {

using Blob = std::span<const std::uint8_t>;

/// The message names the file and the cause.
class Error : public MessageError {
public:
    using MessageError::MessageError;
};

class Connection;

/// A statement under way. Texts and blobs that it gives last until the next row.
class Rows {
public:
    Rows(const Rows&) = delete;
    ~Rows();

    bool next();
    bool isNull(int column) const;
    std::int64_t integer(int column) const;
    std::optional<std::int64_t> optionalInteger(int column) const;
    double real(int column) const;
    std::string text(int column) const;
    Blob blob(int column) const;

private:
    friend class Connection;
    template <class... Values>
    Rows(const Connection& connection, sqlite3_stmt* statement, const Values&... values)
        : connection_(connection), statement_(statement) {
        (bind(values), ...);
    }

    void bind(std::integral auto value) { bindInteger(static_cast<std::int64_t>(value)); }
    void bind(const std::optional<std::int64_t>& value) { value ? bindInteger(*value) : void(++bound_); }
    void bindInteger(std::int64_t value);
    void bind(double value);
    void bind(const std::string& text);
    void bind(Blob blob);

    const Connection& connection_;
    sqlite3_stmt* statement_;
    int bound_ = 0;
};

class Connection {
public:
    enum class Mode { Create, Existing };

    /// An existing file that cannot be written is opened for reading.
    Connection(std::string path, Mode mode);
    Connection(const Connection&) = delete;
    ~Connection();

    /// Runs statements that take no values.
    void script(const std::string& sql);

    /// `sql` is a literal, and is prepared once. The values fill its ? marks. A blob is not copied, so it must outlive
    /// the rows.
    template <class... Values>
    Rows query(const char* sql, const Values&... values) {
        return Rows(*this, prepared(sql), values...);
    }
    template <class... Values>
    void run(const char* sql, const Values&... values) {
        query(sql, values...).next();
    }
    /// The first column of the first row, unless there is none or it is NULL.
    template <class... Values>
    std::optional<std::int64_t> integer(const char* sql, const Values&... values) {
        Rows rows = query(sql, values...);
        return rows.next() ? rows.optionalInteger(0) : std::nullopt;
    }

    std::int64_t lastInsertedId() const;
    const std::string& path() const { return path_; }

private:
    friend class Rows;
    friend class Transaction;
    void open(const std::string& name, int flags);
    sqlite3_stmt* prepared(const char* sql);
    void check(int result) const;

    std::string path_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
    std::map<const char*, sqlite3_stmt*> statements_;
};

/// Rolls back unless it is committed.
class Transaction {
public:
    enum class Kind { Read, Write };

    Transaction(Connection& connection, Kind kind);
    Transaction(const Transaction&) = delete;
    ~Transaction();
    void commit();

private:
    Connection& connection_;
};

}  // namespace bumpless::sqlite
