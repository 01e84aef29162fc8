#include "compiler/backend/image/symbol_table.h"

#include <unordered_map>
#include <utility>

#include "compiler/backend/codegen/storage.h"

namespace bumpless::build {
namespace {

using sem::TypeKind;
using symbols::Kind;

Kind kindOf(const sem::Type* type) {
    if (type->kind == TypeKind::Array) return Kind::Array;
    if (type->kind == TypeKind::Enum) return Kind::Enumeration;
    if (sem::isAggregate(type)) return Kind::Structure;
    if (sem::isString(type)) return Kind::String;
    return sem::isCharacter(type) ? Kind::Character : Kind::Scalar;
}

bool isHidden(const sem::Variable& variable) { return variable.name.starts_with("__"); }

class CoreTable {
public:
    explicit CoreTable(const codegen::CoreLayout& layout) : layout_(layout) {}

    symbols::Core build(const sem::Core& core) {
        table_.name = core.name;
        for (const sem::Global& global : core.globals) {
            // A hidden global of a program's type is only another name for its instance.
            const sem::Pou* pou = global.variable->type->pou;
            if (isHidden(*global.variable) && pou && pou->kind == sem::PouKind::Program) continue;
            auto variable = entryOf(*global.declaration, layout_.addresses.at(global.variable));
            variable.readCopy = global.role == sem::SharedRole::Read;
            (isHidden(*global.variable) ? table_.hidden : table_.variables).push_back(std::move(variable));
        }
        for (const sem::Task& task : core.tasks) {
            for (const sem::Instance& instance : task.instances) {
                table_.variables.push_back(
                    {instance.name, indexOf(instance.program->type), layout_.instances.at(&instance)});
                table_.variables.back().retain = instance.variable && instance.variable->retain;
            }
        }
        return std::move(table_);
    }

private:
    symbols::Variable entryOf(const sem::Variable& variable, const codegen::Address& address) {
        return {
            variable.name,
            indexOf(variable.type),
            address.offset,
            address.bit,
            variable.location ? variable.location->text : "",
            variable.constant,
            false,
            variable.retain,
            variable.section == sem::Section::Temp || (variable.constant && variable.section != sem::Section::Input),
            variable.operatorMark,
            variable.persistent};
    }

    void addMembers(const sem::Type& type, symbols::Type& entry) {
        for (const sem::Variable* member : type.members) {
            if (member->location) continue;
            // An in-out holds only the address of a variable, which has a name of its own. Each call sets it anew,
            // but an action uses the last call's, and then it is state like any other pointer.
            if (member->section == sem::Section::InOut) {
                entry.inOuts.push_back({member->name, member->offset, member->type->name});
                if (!type.pou->actions.empty()) {
                    entry.hidden.push_back({"__" + member->name, addressOf(member->type), member->offset});
                }
                continue;
            }
            (isHidden(*member) ? entry.hidden : entry.members).push_back(entryOf(*member, {member->offset, {}}));
        }
        if (!type.pou) return;
        entry.fromLibrary = type.pou->fromLibrary;
        for (const sem::Variable* variable : type.pou->variables) {
            const auto address = layout_.addresses.find(variable);
            if (variable->location && address != layout_.addresses.end()) {
                entry.members.push_back(entryOf(*variable, address->second));
            }
        }
    }

    std::uint32_t addressOf(const sem::Type* pointee) {
        symbols::Type& entry = table_.types.emplace_back();
        entry.name = "POINTER TO " + pointee->name;
        entry.scalar = bytecode::Scalar::U32;
        entry.size = bytecode::sizeOf(entry.scalar);
        entry.pointeeSize = pointee->size;
        return static_cast<std::uint32_t>(table_.types.size() - 1);
    }

    std::uint32_t indexOf(const sem::Type* type) {
        if (const auto known = indices_.find(type); known != indices_.end()) return known->second;
        symbols::Type entry;
        entry.name = type->name;
        entry.kind = kindOf(type);
        entry.size = type->size;
        if (entry.kind == Kind::Array) {
            entry.element = indexOf(type->element);
        } else if (entry.kind == Kind::Structure) {
            addMembers(*type, entry);
        } else {
            entry.scalar = codegen::scalarOf(type);
            entry.notation = codegen::notationOf(type);
            if (type->kind == TypeKind::Pointer) entry.pointeeSize = type->element->size;
        }
        for (const auto& dimension : type->dimensions) entry.bounds.push_back({dimension.low, dimension.high});
        for (const auto& enumerator : type->enumerators)
            entry.enumerators.push_back({enumerator.name, enumerator.value});
        table_.types.push_back(std::move(entry));
        return indices_[type] = static_cast<std::uint32_t>(table_.types.size() - 1);
    }

    const codegen::CoreLayout& layout_;
    symbols::Core table_;
    std::unordered_map<const sem::Type*, std::uint32_t> indices_;
};

}  // namespace

symbols::Symbols symbolTable(const sem::Model& model, const codegen::Layout& layout) {
    symbols::Symbols table;
    table.complete = true;
    for (std::size_t index = 0; index < model.cores.size(); ++index) {
        table.cores.push_back(CoreTable(layout.cores[index]).build(model.cores[index]));
    }
    return table;
}

}  // namespace bumpless::build
