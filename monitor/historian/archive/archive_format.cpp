#include "monitor/historian/archive/archive_format.h"

namespace bumpless::trends {
namespace {

constexpr std::int64_t kApplicationId = 0x424C5452;  // "BLTR"
constexpr std::int64_t kFormat = 1;

// Times are in milliseconds since 1970, UTC. Blobs are little-endian.
constexpr const char* kTables = R"(
    CREATE TABLE archive(identity TEXT NOT NULL);
    INSERT INTO archive VALUES (hex(randomblob(16)));

    -- The alias is the key with its resource if it has none, and without if it has.
    CREATE TABLE variables(id INTEGER PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL UNIQUE, alias TEXT NOT NULL,
                           scalar INTEGER NOT NULL);
    CREATE INDEX variables_by_alias ON variables(alias);
    CREATE TABLE layouts(id INTEGER PRIMARY KEY, period INTEGER NOT NULL, record_size INTEGER NOT NULL,
                         width INTEGER NOT NULL);
    CREATE TABLE columns(layout INTEGER, variable INTEGER, position INTEGER NOT NULL, scalar INTEGER NOT NULL,
                         byte INTEGER NOT NULL, PRIMARY KEY(layout, variable)) WITHOUT ROWID;

    -- The newest records as they came, a row for each transaction, until their chunk is complete.
    CREATE TABLE recent(last INTEGER PRIMARY KEY, first INTEGER NOT NULL, layout INTEGER NOT NULL,
                        times BLOB NOT NULL, records BLOB NOT NULL);

    -- The records of one layout within one span. The column at position p is in the block with the id `block` + p.
    CREATE TABLE chunks(last INTEGER PRIMARY KEY, first INTEGER NOT NULL, layout INTEGER NOT NULL,
                        span INTEGER NOT NULL, count INTEGER NOT NULL, block INTEGER NOT NULL, times BLOB NOT NULL);
    CREATE INDEX chunks_by_span ON chunks(span, last);
    CREATE TABLE blocks(id INTEGER PRIMARY KEY, data BLOB NOT NULL);

    -- Of all the chunks that are no longer than `span`. Variable v is cell v % 32 of team v / 32.
    CREATE TABLE summaries(team INTEGER NOT NULL, span INTEGER NOT NULL, start INTEGER NOT NULL, cells BLOB NOT NULL,
                           UNIQUE(team, span, start));

    CREATE TABLE marks(time INTEGER NOT NULL, until INTEGER NOT NULL, kind INTEGER NOT NULL, text TEXT NOT NULL);
    CREATE INDEX marks_by_end ON marks(until);

    CREATE TABLE alarms(raised INTEGER, name TEXT, variable TEXT NOT NULL, priority INTEGER NOT NULL,
                        detail TEXT NOT NULL, guidance TEXT NOT NULL, cleared INTEGER, acknowledged INTEGER,
                        user TEXT NOT NULL, PRIMARY KEY(raised, name));
    CREATE INDEX open_alarms ON alarms(raised) WHERE cleared IS NULL OR acknowledged IS NULL;
)";

}  // namespace

bool isArchive(sqlite::Connection& file) {
    // One statement, so that all three come from before or after another process creates the archive.
    sqlite::Rows header = file.query(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
        "FROM pragma_application_id, pragma_user_version");
    header.next();
    if (header.integer(0) == 0 && header.integer(2) == 0) return false;
    if (header.integer(0) != kApplicationId) throw sqlite::Error(msg("%1 is not a trend archive", file.path()));
    if (header.integer(1) != kFormat) {
        throw sqlite::Error(msg("%1 is a trend archive of format %2, and this version of Bumpless reads format %3",
                                file.path(), header.integer(1), kFormat));
    }
    return true;
}

void createArchive(sqlite::Connection& file) {
    file.script("PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
    sqlite::Transaction transaction(file, sqlite::Transaction::Kind::Write);
    file.script(kTables);
    file.script("PRAGMA application_id = " + std::to_string(kApplicationId) +
                "; PRAGMA user_version = " + std::to_string(kFormat));
    transaction.commit();
}

Time firstTime(sqlite::Connection& file) {
    return *file.integer(
        "SELECT coalesce((SELECT first FROM chunks ORDER BY last LIMIT 1), "
        "(SELECT first FROM recent ORDER BY last LIMIT 1), 0)");
}

Time lastTime(sqlite::Connection& file) {
    return *file.integer("SELECT coalesce((SELECT max(last) FROM recent), (SELECT max(last) FROM chunks), 0)");
}

void throwDamaged(const sqlite::Connection& file) {
    throw sqlite::Error(msg("%1: the archive is damaged", file.path()));
}

}  // namespace bumpless::trends
