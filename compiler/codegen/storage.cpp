#include "compiler/codegen/storage.h"

#include <bit>

namespace bumpless::codegen {

using sem::TypeKind;

vm::Scalar scalarOf(const sem::Type* type) {
    type = sem::underlying(type);
    switch (type->kind) {
    case TypeKind::Bool: return vm::Scalar::Bool;
    case TypeKind::Real: return vm::Scalar::F32;
    case TypeKind::Lreal: return vm::Scalar::F64;
    case TypeKind::String: return vm::Scalar::U8;
    case TypeKind::Wstring: return vm::Scalar::U16;
    default:
        return vm::Scalar(int(sem::isSigned(type) ? vm::Scalar::I8 : vm::Scalar::U8) + std::countr_zero(type->size));
    }
}

vm::Notation notationOf(const sem::Type* type) {
    switch (type->kind) {
    case TypeKind::Time: return vm::Notation::Time;
    case TypeKind::Date: return vm::Notation::Date;
    case TypeKind::Tod: return vm::Notation::TimeOfDay;
    case TypeKind::Dt: return vm::Notation::DateTime;
    case TypeKind::Ltime: return vm::Notation::LongTime;
    case TypeKind::Ldate: return vm::Notation::LongDate;
    case TypeKind::Ltod: return vm::Notation::LongTimeOfDay;
    case TypeKind::Ldt: return vm::Notation::LongDateTime;
    default: return vm::Notation::Plain;
    }
}

}  // namespace bumpless::codegen
