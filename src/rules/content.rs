//! What can be done with a type, given everything that it holds.

use rustc_hash::FxHashSet;

use crate::types::{Number, Type, TypeKind, Types};

/// The first of `ty` and the types inside it, at any depth, whose kind passes `test`.
fn find(types: &Types, ty: Type, test: impl Fn(&TypeKind) -> bool) -> Option<Type> {
    if ty.is_scalar() || ty == Type::STRING {
        return test(types.kind(ty)).then_some(ty);
    }
    let mut seen = FxHashSet::default();
    let mut unvisited = vec![ty];
    while let Some(ty) = unvisited.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match types.kind(ty) {
            kind if test(kind) => return Some(ty),
            &TypeKind::Array(inner) | &TypeKind::Optional(inner) => unvisited.push(inner),
            &TypeKind::Map(key, value) => unvisited.extend([key, value]),
            _ => {
                unvisited.extend(types.fields(ty).iter().map(|field| field.ty));
                unvisited.extend(types.variants(ty).iter().flat_map(|variant| &variant.payload));
            }
        }
    }
    None
}

fn is_function(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::Function(..) | TypeKind::Closure(_))
}

fn is_float_or_any(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::Number(Number::Float { .. }) | TypeKind::Any)
}

/// The part of `ty` that keeps it from having `==`, if there is one.
pub fn obstacle_to_equality(types: &Types, ty: Type) -> Option<Type> {
    find(types, ty, is_function)
}

/// The part of `ty` that keeps it from having `<`, if there is one.
pub fn obstacle_to_order(types: &Types, ty: Type) -> Option<Type> {
    find(types, ty, |kind| {
        is_function(kind) || matches!(kind, TypeKind::Map(..) | TypeKind::Any | TypeKind::CPointer)
    })
}

/// The part of `ty` that keeps it from being a map's key, if there is one.
pub fn obstacle_to_key(types: &Types, ty: Type) -> Option<Type> {
    find(types, ty, |kind| is_function(kind) || is_float_or_any(kind))
}

pub fn holds_any(types: &Types, ty: Type) -> bool {
    find(types, ty, |kind| *kind == TypeKind::Any).is_some()
}

/// Whether a NaN may be somewhere in a `ty`.
pub fn may_hold_nan(types: &Types, ty: Type) -> bool {
    find(types, ty, is_float_or_any).is_some()
}
