//! Partly known types. `[]` is a `[Never]` and `Ok(1)` a `Result<int, Never>`: no value stands where
//! the type is open, so such a value fits every type that fills the gap.

use rustc_hash::FxHashSet;

use super::checker::Checker;
use crate::resolve::Constructor;
use crate::types::{Type, TypeKind};

impl Checker<'_> {
    /// The constructor and parts of two types, if they differ only in those parts.
    pub fn align(&self, first: Type, second: Type) -> Option<(Constructor, Vec<(Type, Type)>)> {
        let (constructor, left) = self.split(first)?;
        let (other, right) = self.split(second)?;
        let is_alike = constructor == other && left.len() == right.len();
        is_alike.then(|| (constructor, left.into_iter().zip(right).collect()))
    }

    /// Whether `to` is `from` with none, some or all of its gaps filled.
    pub fn widens(&self, from: Type, to: Type) -> bool {
        if from == to || from == Type::NEVER {
            return true;
        }
        if !self.types.is_partial(from) {
            return false;
        }
        if from == Type::NULL {
            return to == Type::ANY || self.types.present(to).is_some();
        }
        self.align(from, to).is_some_and(|(constructor, parts)| {
            constructor != Constructor::Function
                && parts.iter().all(|&(from, to)| self.widens(from, to))
        }) && !self.holds_function(from)
    }

    /// Whether a struct or enum has a member with a partly known function type. Such a function
    /// cannot be rebuilt for the full type.
    fn holds_function(&self, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            if !self.types.is_partial(ty) || !seen.insert(ty) {
                continue;
            }
            if let TypeKind::Function(..) = self.types.kind(ty) {
                return true;
            }
            pending.extend(self.types.kind(ty).parts());
            pending.extend(self.types.fields(ty).iter().map(|field| field.ty));
            pending.extend(self.types.variants(ty).iter().flat_map(|variant| &variant.payload));
        }
        false
    }

    /// `ty` as a variable has it: a `null` leaves room for a value, and a closure for another.
    pub fn storable(&mut self, ty: Type) -> Type {
        self.as_optional(self.as_function(ty))
    }

    /// `Never?` for the type of `null`, which is never a part of another; any other type as it is.
    pub fn as_optional(&mut self, ty: Type) -> Type {
        if ty == Type::NULL { self.types.optional(Type::NEVER) } else { ty }
    }

    /// The function type of a closure whose signature is known; any other type as it is.
    pub fn as_function(&self, ty: Type) -> Type {
        self.types.signature(ty).unwrap_or(ty)
    }

    /// Fills the gaps of `open` from a value that is stored there, and keeps what is known.
    pub fn fill(&mut self, open: Type, stored: Type) -> Type {
        if open == Type::NEVER {
            return self.storable(stored);
        }
        let open = if open == Type::NULL && stored != open { self.storable(open) } else { open };
        if !self.types.is_partial(open) || matches!(stored, Type::NEVER | Type::NULL) {
            return open;
        }
        if let Some((constructor, parts)) = self.align(open, self.as_function(stored)) {
            let parts = parts.into_iter().map(|(open, stored)| self.fill(open, stored)).collect();
            return self.compose(constructor, parts);
        }
        match self.types.present(open) {
            Some(value) => {
                let value = self.fill(value, stored);
                self.types.optional(value)
            }
            None => open,
        }
    }
}
