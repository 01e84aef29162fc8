#include "upgrade/procedure/history.h"

namespace bumpless::upgrade {

History::History(const std::string& path) : file_(path, sqlite::Connection::Mode::Create) {
    sqlite::Transaction transaction(file_, sqlite::Transaction::Kind::Write);
    if (file_.integer("PRAGMA user_version") > 1)
        throw sqlite::Error(msg("%1 was written by a newer version of Bumpless", path));
    file_.script(
        "CREATE TABLE IF NOT EXISTS upgrades (id TEXT PRIMARY KEY, began INTEGER NOT NULL, station TEXT NOT NULL, "
        "journal BLOB NOT NULL); PRAGMA user_version = 1");
    transaction.commit();
}

void History::keep(const Item& item) {
    const protocol::Bytes journal = encode(item.journal);
    file_.run("INSERT OR REPLACE INTO upgrades VALUES (?, ?, ?, ?)", item.journal.id, item.journal.entries.at(0).time,
              item.station, sqlite::Blob(journal));
}

std::vector<History::Item> History::items() {
    std::vector<Item> all;
    for (auto rows = file_.query("SELECT station, journal FROM upgrades ORDER BY began DESC"); rows.next();) {
        all.push_back({rows.text(0), decodeJournal(rows.blob(1))});
    }
    return all;
}

}  // namespace bumpless::upgrade
