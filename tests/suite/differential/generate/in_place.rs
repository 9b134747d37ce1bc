//! `match &`, `if let = &` and `for in &`, on parts that are often shared, with arms that may replace
//! the place or stop halfway.

use super::Generator;
use super::patterns::{has_cases, statement_of};
use super::sharing::prefixes;
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::types::Type;

impl Generator {
    pub(super) fn match_in_place(&mut self) -> Option<Block> {
        let types = self.program.declarations.clone();
        let place = self.subject_place(&|ty| has_cases(ty, &types))?;
        Some(self.watched(&place, |generator| {
            let outer = generator.scope.variables.len();
            let arms = generator.arms(&place.ty, |g| g.arm_in_place(outer, Some(&place)));
            statement_of(place.clone().reference(), arms)
        }))
    }

    pub(super) fn optional_in_place(&mut self) -> Option<Block> {
        let holder = self.subject_place(&|ty| matches!(ty, Type::Optional(_) | Type::Map(..)))?;
        let (kind, inner) = self.steps(&holder.ty).pop()?;
        let passes_key = prefixes(&holder).iter().any(|it| matches!(it.kind, Kind::Entry));
        let place = match kind {
            Kind::Entry if passes_key || !is_fixed(&holder) => return None,
            Kind::Entry => self.step(holder.clone(), Kind::Lookup, &inner.optional()?),
            _ => holder.clone(),
        };
        Some(self.watched(&holder, |generator| {
            let (otherwise, outer) = (generator.branch(), generator.scope.variables.len());
            let name = generator.declare(&inner, true).name;
            let then = generator.arm_in_place(outer, Some(&holder));
            Action::If(Some(name)).with(vec![place.reference()], vec![then, otherwise])
        }))
    }

    pub(super) fn for_each_in_place(&mut self) -> Option<Block> {
        let place = self.subject_place(&|ty| matches!(ty, Type::Array(_) | Type::Map(..)))?;
        let (_, part) = self.steps(&place.ty).pop()?;
        let key = match &place.ty {
            Type::Map(key, _) => Some((**key).clone()),
            _ => self.random.chance(40).then_some(Type::Int),
        };
        Some(self.watched(&place, |generator| {
            let mut names = Vec::from_iter(key.map(|ty| generator.declare(&ty, false).name));
            let outer = generator.scope.variables.len();
            names.push(generator.declare(&part, true).name);
            let body = generator.loop_body(|g| g.arm_in_place(outer, None));
            Action::ForEach(names).with(vec![place.clone().reference()], vec![body])
        }))
    }

    /// As a subject, a place that ends at a key is an optional.
    fn subject_place(&mut self, wanted: &dyn Fn(&Type) -> bool) -> Option<Expr> {
        self.has_room()?;
        self.place(wanted).filter(|place| !matches!(place.kind, Kind::Entry))
    }

    /// Writes a statement that cannot name the place's variable, perhaps between a copy of that
    /// variable and the printing of both.
    fn watched(&mut self, place: &Expr, write: impl FnOnce(&mut Self) -> Statement) -> Block {
        let whole = prefixes(place).pop().expect("a place has a variable");
        let copy = self.random.chance(50).then(|| self.named(whole.clone(), false));
        let statement = self.scoped(|generator| {
            generator.scope.variables.retain(|variable| Some(variable.name) != place.root());
            generator.scope.counters.clear();
            write(generator)
        });
        let (copy, declaration) = copy.unzip();
        let prints = copy.into_iter().chain([whole]).filter_map(|value| self.show(value));
        declaration.into_iter().chain([statement]).chain(prints).collect()
    }

    /// Changes the variables from `outer` on, and may end by replacing `place`.
    fn arm_in_place(&mut self, outer: usize, place: Option<&Expr>) -> Block {
        self.scope.nesting += 1;
        self.scope.variables[outer..].iter_mut().for_each(|variable| variable.mutable = true);
        let names: Vec<Expr> = self.scope.variables[outer..].iter().map(|it| it.read()).collect();
        let mut block = Vec::new();
        for name in names {
            block.extend(self.random.chance(70).then(|| self.change(name)));
        }
        match (place, self.random.below(5)) {
            (Some(place), 0) => {
                let value = self.expression(&place.ty, 1);
                let (value, declaration) = self.named(value, false);
                block.extend([declaration, place.clone().assign(value).statement()]);
            }
            (_, 1 | 2) => block.extend(self.branch()),
            _ => {}
        }
        block
    }
}

/// Whether evaluating a place twice finds the same one, and does nothing else.
fn is_fixed(place: &Expr) -> bool {
    let is_literal = |index: &Expr| matches!(index.kind, Kind::Integer(_));
    prefixes(place).iter().all(|step| step.operands.iter().skip(1).all(is_literal))
}
