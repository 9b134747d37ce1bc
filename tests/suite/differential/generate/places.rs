//! Paths into variables, to be read or written, and the indices along them.

use super::literals::numbered_key;
use super::{Generator, Variable};
use crate::differential::ast::{Expr, Kind};
use crate::differential::types::Type;

const MAX_STEPS: usize = 3;

/// Tells whether a place of some type will do.
type Wanted<'a> = &'a dyn Fn(&Type) -> bool;

impl Generator {
    pub(super) fn read(&mut self, wanted: Wanted) -> Option<Expr> {
        self.path(&|_| true, wanted)
    }

    pub(super) fn place(&mut self, wanted: Wanted) -> Option<Expr> {
        self.path(&|variable| variable.mutable, wanted)
    }

    /// A place that is likelier to own memory than one chosen evenly.
    pub(super) fn owning_place(&mut self) -> Option<Expr> {
        let insists = self.random.chance(80);
        self.place(&|ty| !insists || !ty.is_scalar())
    }

    /// A path from one of the `allowed` variables. Inner and recent ones are preferred.
    pub(super) fn path(
        &mut self,
        allowed: &dyn Fn(&Variable) -> bool,
        wanted: Wanted,
    ) -> Option<Expr> {
        let fits = |v: &&Variable| allowed(v) && self.reaches(&v.ty, wanted, MAX_STEPS);
        let roots = self.scope.variables.iter().filter(fits).enumerate().map(|(age, variable)| {
            let bonus = if self.scope.plain && !variable.ty.is_scalar() { 4 } else { 0 };
            (2 + age + bonus, variable.read())
        });
        let roots: Vec<_> = roots.collect();
        let root = (!roots.is_empty()).then(|| self.random.weighted(&roots))?;
        self.descend(root, wanted)
    }

    /// Extends `path` to a part of it, perhaps by no step at all.
    pub(super) fn descend(&mut self, mut path: Expr, wanted: Wanted) -> Option<Expr> {
        for left in (0..MAX_STEPS).rev() {
            if wanted(&path.ty) && self.random.chance(55) {
                break;
            }
            let steps = self.steps(&path.ty).into_iter();
            match self.random.choose(steps.filter(|(_, ty)| self.reaches(ty, wanted, left))) {
                Some((kind, ty)) => path = self.step(path, kind, &ty),
                None => break,
            }
        }
        wanted(&path.ty).then_some(path)
    }

    /// The ways into a value of type `ty`, and the types to which they lead.
    pub(super) fn steps(&self, ty: &Type) -> Vec<(Kind, Type)> {
        match ty {
            Type::Array(element) => vec![(Kind::Index, (**element).clone())],
            Type::Map(_, value) => vec![(Kind::Entry, (**value).clone())],
            Type::Optional(inner) => vec![(Kind::Unwrap, (**inner).clone())],
            _ => {
                let members = self.program.declarations.members(ty).unwrap_or_default();
                members.into_iter().enumerate().map(|(i, ty)| (Kind::Member(i), ty)).collect()
            }
        }
    }

    pub(super) fn step(&mut self, base: Expr, kind: Kind, ty: &Type) -> Expr {
        let selector = match &base.ty {
            Type::Map(key, _) => Some(self.key(key)),
            Type::Array(_) | Type::Text => Some(self.index(&base)),
            _ => None,
        };
        kind.of(ty, [base].into_iter().chain(selector).collect())
    }

    fn reaches(&self, ty: &Type, wanted: Wanted, steps: usize) -> bool {
        wanted(ty)
            || steps > 0 && self.steps(ty).iter().any(|(_, ty)| self.reaches(ty, wanted, steps - 1))
    }

    pub(super) fn key(&mut self, ty: &Type) -> Expr {
        let variable = self.variable(ty).filter(|_| self.random.chance(30));
        variable.unwrap_or_else(|| numbered_key(ty, self.random.below(4)))
    }

    fn variable(&self, ty: &Type) -> Option<Expr> {
        self.random.choose(self.scope.variables.iter().filter(|v| v.ty == *ty).map(Variable::read))
    }

    /// An `int` that is likely to be in range for the array or string.
    pub(super) fn index(&mut self, sequence: &Expr) -> Expr {
        if let Some(index) = self.counted_index(&sequence.ty).filter(|_| self.random.chance(85)) {
            return index;
        }
        let is_long = sequence.ty.element().is_some_and(Type::is_scalar);
        let constant = Expr::int(self.random.between(0, if is_long { 2 } else { 1 }));
        let is_small = sequence.operands.len() < 3 && sequence.root().is_some();
        match self.random.below(20) {
            0..2 if is_small => sequence.length().plus(-1),
            2..4 => match self.variable(&Type::Int) {
                Some(variable) if self.random.chance(50) => variable,
                Some(variable) => variable.combine("&", Expr::int(1)),
                None => constant,
            },
            // An index that changes variables while the path is half evaluated.
            4 if !self.scope.plain => match self.effect(&Type::Int) {
                Some(effect) => effect.combine("&", Expr::int(1)),
                None => constant,
            },
            _ => constant,
        }
    }
}
