#include "compiler/backend/codegen/storage.h"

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
    default: break;
    }
    const bool withSign = sem::isSigned(type);
    switch (type->size) {
    case 1: return withSign ? vm::Scalar::I8 : vm::Scalar::U8;
    case 2: return withSign ? vm::Scalar::I16 : vm::Scalar::U16;
    case 4: return withSign ? vm::Scalar::I32 : vm::Scalar::U32;
    default: return withSign ? vm::Scalar::I64 : vm::Scalar::U64;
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
