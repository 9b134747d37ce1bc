//! Short sequences in which a value is shared, something near it is written, and the other holder
//! is printed.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::types::Type;

impl Generator {
    /// Copies a place, writes to the copy or near the original, and prints the other.
    pub(super) fn copy_then_write(&mut self) -> Option<Block> {
        let source = self.place(&|ty| !ty.is_scalar())?;
        let writes_copy = self.random.chance(40);
        let (copy, declaration) = self.named(source.clone(), writes_copy);
        let (written, watched) = match self.random.chance(60) {
            _ if writes_copy => (copy, source),
            true => (source, copy),
            false => (prefixes(&source).pop()?, copy),
        };
        Some([declaration, self.change(written)].into_iter().chain(self.show(watched)).collect())
    }

    /// Writes to an element twice. In between, an expression may keep a part of what holds it.
    pub(super) fn write_share_write(&mut self) -> Option<Block> {
        let array = self.place(&|ty| ty.element().is_some())?;
        let ty = array.ty.element()?.clone();
        let element = self.step(array.clone(), Kind::Index, &ty);
        let holders = prefixes(&array);
        let (holder, result) = (self.random.pick(&holders), self.random.pick(&holders).ty);
        let value = match self.random.below(3) {
            0 => self.call_with(&result, vec![holder], 0)?,
            1 => self.continued(holder)?,
            _ => self.made_from(&holder, |generator| generator.expression(&result, 2)),
        };
        let [first, second] = [(); 2].map(|()| element.clone().assign(self.literal(&ty)));
        let (kept, declaration) = self.named(value, false);
        let block = [first.statement(), declaration, second.statement()];
        Some(block.into_iter().chain(self.show(kept)).collect())
    }

    /// Puts a value from the heap into an array, joins or repeats that, and writes to each in turn.
    pub(super) fn share_elements(&mut self) -> Option<Block> {
        let ty = Some(self.some_type()).filter(|ty| !ty.is_scalar())?;
        let (arrays, declarations) = (ty.array(), &self.program.declarations);
        let rows = [("+", &arrays), ("&&", &arrays), ("*", &Type::Int)].into_iter();
        let (operator, _) = self.random.choose(rows.filter(|(operator, right)| {
            self.program.rules.binary(declarations, operator, &arrays, right).as_ref()
                == Some(&arrays)
        }))?;
        let (element, mut block) = self.on_the_heap(&ty);
        let (array, declaration) = self.named(Kind::Build.of(&arrays, vec![element.clone()]), true);
        let right = if operator == "*" { Expr::int(2) } else { array.clone() };
        let joined = Kind::Binary(operator).of(&arrays, vec![array.clone(), right]);
        let (joined, joining) = self.named(joined, true);
        block.extend([declaration, joining]);
        for (written, watched) in
            [(array, &joined), (element.clone(), &joined), (joined.clone(), &element)]
        {
            block.push(self.change(written));
            block.extend(self.show(watched.clone()));
        }
        Some(block)
    }

    /// Takes a value from the heap into an `any` and out again, and writes to both ends.
    pub(super) fn share_through_any(&mut self) -> Option<Block> {
        let ty = Some(self.boxable_type()).filter(|ty| !ty.is_scalar())?;
        let optional = ty.optional()?;
        let (value, mut block) = self.on_the_heap(&ty);
        let boxed = Kind::Widen.of(&Type::Any, vec![value.clone()]);
        let unboxed = Kind::Unwrap.of(&ty, vec![Kind::Downcast.of(&optional, vec![boxed])]);
        let (copy, declaration) = self.named(unboxed, true);
        block.extend([declaration, self.change(copy.clone()), self.change(value.clone())]);
        block.push(Action::Print.on(vec![value, copy]));
        Some(block)
    }

    /// A new variable that was written to, and so is no longer static data.
    pub(super) fn on_the_heap(&mut self, ty: &Type) -> (Expr, Block) {
        let initial = self.literal(ty);
        let (variable, declaration) = self.named(initial, true);
        (variable.clone(), vec![declaration, self.change(variable)])
    }

    /// Uses one element, and then another under the same name.
    pub(super) fn moving_index(&mut self) -> Option<Block> {
        let array = self.place(&|ty| ty.element().is_some_and(|element| !element.is_scalar()))?;
        let (index, start) = self.named(Expr::int(0), true);
        let element = Kind::Index.of(&array.ty.element()?.clone(), vec![array, index.clone()]);
        let mut block = vec![start];
        block.extend(self.random.chance(40).then(|| self.change(element.clone())));
        let (copy, declaration) = self.named(element.clone(), false);
        block.extend([declaration, Action::Increment.on(vec![index])]);
        block.extend(self.random.chance(50).then(|| self.change(element)));
        block.extend(self.show(copy));
        Some(block)
    }

    /// Passes a part of a value by `&`, the whole of it by value, and somewhere to keep that.
    pub(super) fn overlapping_call(&mut self) -> Option<Block> {
        let whole = self.place(&|ty| !ty.is_simple())?;
        let (kind, ty) = self.random.choose(self.steps(&whole.ty))?;
        let part = self.step(whole.clone(), kind, &ty);
        let initial = self.literal(&whole.ty);
        let (kept, declaration) = self.named(initial, true);
        let arguments = vec![kept.clone().reference(), part.reference(), whole];
        let call = self.call_with(&Type::Void, arguments, 0)?.statement();
        // In a loop, larger functions are inlined.
        let once = Action::ForRange { counter: self.fresh_name(), inclusive: false };
        let call = once.with(vec![Expr::int(0), Expr::int(1)], vec![vec![call]]);
        Some([declaration, call].into_iter().chain(self.show(kept)).collect())
    }

    /// Reads a map's entry, works on it and stores it again, which lets the entry be emptied early.
    pub(super) fn entry_round_trip(&mut self) -> Option<Block> {
        let map = self.place(&|ty| matches!(ty, Type::Map(..)))?;
        let (kind, ty) = self.steps(&map.ty).pop()?;
        let entry = self.step(map.clone(), kind, &ty);
        let lookup = Kind::Lookup.of(&ty.optional()?, entry.operands.clone());
        let old = Kind::Coalesce.of(&ty, vec![lookup, self.literal(&ty)]);
        if self.random.chance(30) {
            let new = self.call_with(&ty, vec![old], 0)?;
            return Some(
                [entry.assign(new).statement()].into_iter().chain(self.show(map)).collect(),
            );
        }
        let (value, declaration) = self.named(old, true);
        let mut block = vec![declaration, self.change(value.clone())];
        if self.random.chance(50) {
            block.extend(self.statements());
        }
        block.push(entry.assign(value).statement());
        block.extend(self.show(map));
        Some(block)
    }

    /// Runs `write` with no variable in scope but the one that `place` is in.
    pub(super) fn made_from(
        &mut self,
        place: &Expr,
        write: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.scoped(|generator| {
            generator.scope.variables.retain(|variable| Some(variable.name) == place.root());
            write(generator)
        })
    }

    /// A new variable, and its declaration.
    pub(super) fn named(&mut self, value: Expr, mutable: bool) -> (Expr, Statement) {
        let declaration = self.let_statement(value, mutable);
        (self.scope.variables.last().expect("it was just declared").read(), declaration)
    }

    pub(super) fn show(&self, value: Expr) -> Option<Statement> {
        self.program.declarations.is_printable(&value.ty).then(|| Action::Print.on(vec![value]))
    }
}

/// A place, what holds it, and so on up to its variable.
pub(super) fn prefixes(place: &Expr) -> Vec<Expr> {
    std::iter::successors(Some(place), |place| place.operands.first()).cloned().collect()
}
