#include "compiler/backend/codegen/storage.h"

namespace bumpless::codegen {

using sem::TypeKind;

bytecode::Scalar scalarOf(const sem::Type* type) {
    type = sem::underlying(type);
    switch (type->kind) {
    case TypeKind::Bool: return bytecode::Scalar::Bool;
    case TypeKind::Real: return bytecode::Scalar::F32;
    case TypeKind::Lreal: return bytecode::Scalar::F64;
    case TypeKind::String: return bytecode::Scalar::U8;
    case TypeKind::Wstring: return bytecode::Scalar::U16;
    default: break;
    }
    const bool withSign = sem::isSigned(type);
    switch (type->size) {
    case 1: return withSign ? bytecode::Scalar::I8 : bytecode::Scalar::U8;
    case 2: return withSign ? bytecode::Scalar::I16 : bytecode::Scalar::U16;
    case 4: return withSign ? bytecode::Scalar::I32 : bytecode::Scalar::U32;
    default: return withSign ? bytecode::Scalar::I64 : bytecode::Scalar::U64;
    }
}

bytecode::Notation notationOf(const sem::Type* type) {
    switch (type->kind) {
    case TypeKind::Time: return bytecode::Notation::Time;
    case TypeKind::Date: return bytecode::Notation::Date;
    case TypeKind::Tod: return bytecode::Notation::TimeOfDay;
    case TypeKind::Dt: return bytecode::Notation::DateTime;
    case TypeKind::Ltime: return bytecode::Notation::LongTime;
    case TypeKind::Ldate: return bytecode::Notation::LongDate;
    case TypeKind::Ltod: return bytecode::Notation::LongTimeOfDay;
    case TypeKind::Ldt: return bytecode::Notation::LongDateTime;
    default: return bytecode::Notation::Plain;
    }
}

}  // namespace bumpless::codegen
