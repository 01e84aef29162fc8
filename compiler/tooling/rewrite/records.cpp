#include "compiler/tooling/rewrite/records.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "compiler/syntax/literal.h"
#include "compiler/syntax/parser.h"
#include "runtime/core/message_error.h"

namespace bumpless::rewrite {
namespace {

const ast::Resource& coreNamed(const Sources& sources, const std::string& name) {
    for (const ast::Resource* core : sources.cores())
        if (equalsIgnoringCase(core->name.text, name)) return *core;
    throw MessageError(msg("there is no core %1", name));
}

Fields fieldsOfRecord(const Record& record) {
    Fields fields;
    for (const auto& [column, value] : record.cells)
        if (column.field != Field::Shared) fields[column.field] = value;
    return fields;
}

/// A cell must not reach into its neighbours, nor declare more.
void requireOneDeclaration(Fields fields) {
    requireName(fields[Field::Name]);
    const auto part = [&](const char* lead, Field field) { return fields[field].empty() ? "" : lead + fields[field]; };
    const ast::File tree = parse("VAR_GLOBAL x" + part(" AT ", Field::Address) + " : " +
                                     (fields.contains(Field::Type) ? fields[Field::Type] : "INT") +
                                     part(" := ", Field::Initial) + "; END_VAR",
                                 0);
    if (!tree.diagnostics.empty()) throw MessageError(tree.diagnostics.front().message);
    if (tree.globals.size() != 1 || tree.globals[0].declarations.size() != 1)
        throw MessageError(msg("a cell holds more than its part of one declaration"));
}

class Merger {
public:
    explicit Merger(Declarations& draft) : draft_(draft) { index(); }

    void take(const Record& record) {
        Fields fields = fieldsOfRecord(record);
        requireOneDeclaration(fields);
        const std::string key = upperCase(fields[Field::Name]);
        if (!seen_.insert(key).second) throw MessageError(msg("'%1' is listed twice", fields[Field::Name]));
        if (rows_.contains(key)) return update(record, key);
        if (!fields.contains(Field::Type))
            throw MessageError(msg("the new variable '%1' needs a type", fields[Field::Name]));
        bool shared = false;
        for (const auto& [column, role] : record.cells) {
            if (column.field != Field::Shared || role.empty() || draft_.pou()) continue;
            Fields& copy = added_[coreNamed(draft_.sources(), column.core).name.text].emplace_back(fields);
            if (role != "NONE") copy[Field::Shared] = role;
            if (role == "READ") copy[Field::Address] = copy[Field::Operator] = "";
            shared = true;
        }
        if (!shared) added_[""].push_back(std::move(fields));
    }

    void finish() {
        for (const auto& [core, variables] : added_) addVariables(draft_, core, variables);
    }

private:
    void index() {
        rows_.clear();
        indexed_ = draft_.sources().trees;
        for (Row& row : rowsOf(draft_.sources(), draft_.pou()))
            rows_[upperCase(row.front().name->text)] = std::move(row);
    }

    void update(const Record& record, const std::string& key) {
        for (const auto& [column, value] : record.cells) {
            if (column.field == Field::Name || (column.field == Field::Section && value.empty())) continue;
            setCell(draft_, rows_.at(key), column, value);
            if (indexed_ != draft_.sources().trees) index();
        }
    }

    Declarations& draft_;
    ast::Trees indexed_;
    std::map<std::string, Row> rows_;
    std::set<std::string> seen_;
    std::map<std::string, std::vector<Fields>> added_;
};

}  // namespace

void setCell(Declarations& draft, const Row& row, const Column& column, const std::string& value) {
    const Sources& sources = draft.sources();
    Edits edits;
    if (column.field == Field::Shared && !draft.pou())
        edits = setShared(sources, row, coreNamed(sources, column.core), value == "NONE" ? "" : value);
    // The table shows the first declaration that has anything to show.
    const auto shown =
        std::ranges::find_if(row, [&](const Site& site) { return !fieldOf(sources, site, column.field).empty(); });
    const bool unchanged = (shown == row.end() ? "" : fieldOf(sources, *shown, column.field)) == value;
    for (const Site& site : row) {
        if (column.field == Field::Shared || (unchanged && column.field != Field::Type)) break;
        // A reader's copy takes its value from the writer, not from an address or an operator.
        if ((column.field == Field::Address || column.field == Field::Operator) && !value.empty() &&
            fieldOf(sources, site, Field::Shared) == "READ")
            continue;
        std::ranges::move(setField(sources, site, column.field, value), std::back_inserter(edits));
    }
    if (!edits.empty()) draft.apply(std::move(edits));
}

void mergeRecords(Declarations& draft, const std::vector<Record>& records) {
    Merger merger(draft);
    for (const Record& record : records) {
        try {
            merger.take(record);
        } catch (const std::runtime_error& error) {
            throw MessageError(msg("Row %1: %2", record.row, messageOf(error)));
        }
    }
    merger.finish();
}

}  // namespace bumpless::rewrite
