//! The families of types that rows are written in.

use crate::types::{Number, Type, TypeKind, Types};

/// A set of kinds of type, one bit each.
pub type Kinds = u32;

/// Every signed integer.
pub const INT: Kinds = 1 << 0;
/// Every unsigned integer but `byte`.
pub const UINT: Kinds = 1 << 1;
pub const BYTE: Kinds = 1 << 2;
/// `float` and `f32`.
pub const FLOAT: Kinds = 1 << 3;
pub const BOOL: Kinds = 1 << 4;
pub const CHAR: Kinds = 1 << 5;
pub const STRING: Kinds = 1 << 6;
pub const BYTES: Kinds = 1 << 7;
/// Every array but `bytes`.
pub const OTHER_ARRAY: Kinds = 1 << 8;
pub const TUPLE: Kinds = 1 << 9;
pub const MAP: Kinds = 1 << 10;
/// A struct or an enum.
pub const DECLARED: Kinds = 1 << 11;
pub const OPTIONAL: Kinds = 1 << 12;
pub const NULL: Kinds = 1 << 13;
pub const POINTER: Kinds = 1 << 14;
pub const FUNCTION: Kinds = 1 << 15;
/// A row that names this takes an `any` as it is. Otherwise the row is chosen at run time.
pub const ANY: Kinds = 1 << 16;

pub const NOTHING: Kinds = 0;
pub const INTEGER: Kinds = INT | UINT | BYTE;
pub const NUMBER: Kinds = INTEGER | FLOAT;
pub const INTEGRAL: Kinds = INTEGER | BOOL | CHAR;
pub const ARRAY: Kinds = BYTES | OTHER_ARRAY;
/// Every type that says what the value is: all but `any`.
pub const KNOWN: Kinds = ANY - 1;
pub const ANYTHING: Kinds = KNOWN | ANY;

/// Whether `ty` is of one of the `kinds`. `void` is of none.
pub fn includes(kinds: Kinds, types: &Types, ty: Type) -> bool {
    let kind = match types.kind(ty) {
        TypeKind::Number(_) if ty == Type::BYTE => BYTE,
        TypeKind::Number(Number::Int { signed: true, .. }) => INT,
        TypeKind::Number(Number::Int { signed: false, .. }) => UINT,
        TypeKind::Number(Number::Float { .. }) => FLOAT,
        TypeKind::Bool => BOOL,
        TypeKind::Char => CHAR,
        TypeKind::String => STRING,
        TypeKind::Array(Type::BYTE) => BYTES,
        TypeKind::Array(_) => OTHER_ARRAY,
        TypeKind::Tuple(_) => TUPLE,
        TypeKind::Map(..) => MAP,
        TypeKind::Struct(_) | TypeKind::Enum(_) => DECLARED,
        TypeKind::Optional(_) => OPTIONAL,
        TypeKind::Null => NULL,
        TypeKind::CPointer => POINTER,
        TypeKind::Function(..) | TypeKind::Closure(_) => FUNCTION,
        TypeKind::Any => ANY,
        TypeKind::Void | TypeKind::Never | TypeKind::Error => NOTHING,
    };
    kinds & kind != NOTHING
}

/// Wider families come first, so that a set is named in the fewest words.
const NAMES: [(Kinds, &str); 22] = [
    (KNOWN, "anything"),
    (KNOWN & !ARRAY, "anything but an array"),
    (NUMBER, "number"),
    (INTEGER, "integer"),
    (INT, "int"),
    (UINT, "uint"),
    (BYTE, "byte"),
    (FLOAT, "float"),
    (BOOL, "bool"),
    (CHAR, "char"),
    (STRING, "string"),
    (ARRAY, "array"),
    (BYTES, "bytes"),
    (OTHER_ARRAY, "array other than bytes"),
    (TUPLE, "tuple"),
    (MAP, "map"),
    (DECLARED, "struct or enum"),
    (OPTIONAL, "optional"),
    (NULL, "null"),
    (POINTER, "c::ptr"),
    (FUNCTION, "function"),
    (ANY, "any"),
];

/// The kinds in words, as in "string or char".
pub fn name(kinds: Kinds) -> String {
    let mut unnamed = if kinds == ANYTHING { KNOWN } else { kinds };
    let mut names = Vec::new();
    for (family, name) in NAMES {
        if unnamed & family == family {
            unnamed &= !family;
            names.push(name);
        }
    }
    names.join(" or ")
}
