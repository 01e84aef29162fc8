#include "monitor/historian/archive/wordings.h"

#include "runtime/core/protocol/fields.h"

namespace bumpless::trends {
namespace {

struct Wording {
    Message message;
};

void describe(auto& visit, Wording& wording) { visit(1, wording.message, 2); }

bool hasWordings(sqlite::Connection& file) {
    return file.integer("SELECT 1 FROM sqlite_schema WHERE name = 'wordings'").has_value();
}

}  // namespace

void keepWording(sqlite::Connection& file, const Message& message) {
    if (message.arguments().empty()) return;
    file.script("CREATE TABLE IF NOT EXISTS wordings(english TEXT PRIMARY KEY, message BLOB NOT NULL)");
    const auto bytes = protocol::FieldWriter::write(Wording{message});
    file.run("INSERT OR IGNORE INTO wordings VALUES (?, ?)", message.english(), sqlite::Blob(bytes));
}

Message recallWording(sqlite::Connection& file, std::string english) {
    if (hasWordings(file)) {
        sqlite::Rows rows = file.query("SELECT message FROM wordings WHERE english = ?", english);
        Wording found;
        if (rows.next() && protocol::FieldReader::read(rows.blob(0), found) && found.message.english() == english)
            return found.message;
    }
    return {std::move(english), {}};
}

void trimWordings(sqlite::Connection& file) {
    if (!hasWordings(file)) return;
    file.run("DELETE FROM wordings WHERE english NOT IN (SELECT text FROM marks UNION SELECT detail FROM alarms)");
}

}  // namespace bumpless::trends
