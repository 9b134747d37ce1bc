//! What can be done with a type, given everything that it holds.

use rustc_hash::FxHashSet;

use crate::types::{Number, Replacements, Type, TypeKind, Types};

/// The first of `ty` and the types inside it, at any depth, that passes `test`. What a type holds
/// does not count if `is_closed` says so.
fn find(
    types: &Types,
    ty: Type,
    is_closed: impl Fn(Replacements) -> bool,
    test: impl Fn(&TypeKind, Replacements) -> bool,
) -> Option<Type> {
    let test = |ty| test(types.kind(ty), types.replacements(ty));
    if ty.is_scalar() || ty == Type::STRING {
        return test(ty).then_some(ty);
    }
    let mut seen = FxHashSet::default();
    let mut unvisited = vec![ty];
    while let Some(ty) = unvisited.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match types.kind(ty) {
            _ if test(ty) => return Some(ty),
            _ if is_closed(types.replacements(ty)) => {}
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
    find(types, ty, |own| own.equal.is_some(), |kind, _| is_function(kind))
}

/// The part of `ty` that keeps it from having `<`, if there is one.
pub fn obstacle_to_order(types: &Types, ty: Type) -> Option<Type> {
    find(
        types,
        ty,
        |own| own.order.is_some(),
        |kind, _| {
            is_function(kind)
                || matches!(kind, TypeKind::Map(..) | TypeKind::Any | TypeKind::CPointer)
        },
    )
}

/// The part of `ty` that keeps it from being a map's key, if there is one.
pub fn obstacle_to_key(types: &Types, ty: Type) -> Option<Type> {
    // No derived hash could agree with a type's own `==`.
    find(
        types,
        ty,
        |_| false,
        |kind, own| is_function(kind) || is_float_or_any(kind) || own.equal.is_some(),
    )
}

pub fn holds_any(types: &Types, ty: Type) -> bool {
    find(types, ty, |own| own.equal.is_some(), |kind, _| *kind == TypeKind::Any).is_some()
}

/// Whether a `ty` may hold something whose equality does not follow from its order.
pub fn may_hold_own_comparison(types: &Types, ty: Type) -> bool {
    let test = |kind: &TypeKind, own: Replacements| {
        *kind == TypeKind::Any || own.equal.or(own.order).is_some()
    };
    find(types, ty, |_| false, test).is_some()
}

/// Whether a NaN may be somewhere in a `ty`.
pub fn may_hold_nan(types: &Types, ty: Type) -> bool {
    find(types, ty, |own| own.order.is_some(), |kind, _| is_float_or_any(kind)).is_some()
}
