//! `parallel for`. The evaluator runs it as a plain loop, which is all that it may mean.
//!
//! The body is any code that sees the outer variables as constants. Those that it may write are
//! hidden from it: the own element appears under a name of its own, and the rest only in additions.

use super::{Generator, Scope, Variable};
use crate::differential::ast::{Action, Block, Expr, Kind, Name, Statement};
use crate::differential::types::Type;

/// How a loop goes through its array.
#[derive(Clone, Copy, PartialEq)]
enum Walk {
    /// `for i, x in xs`
    Values,
    /// `for i, x in &xs`
    InPlace,
    /// `for i in 0..#xs`, with `xs[i]` for `x`.
    Indices,
}

impl Generator {
    pub(super) fn parallel_loop(&mut self) -> Option<Block> {
        self.has_room().filter(|_| self.program.has_threads)?;
        let walk = self.random.pick(&[Walk::Values, Walk::InPlace, Walk::Indices]);
        let array = match walk {
            Walk::Values => self.read(&|ty| ty.element().is_some())?,
            _ => self.ownable_array()?,
        };
        let owner = array.root().filter(|_| walk != Walk::Values);
        let writable =
            self.scope.variables.iter().filter(|it| it.mutable && Some(it.name) != owner);
        let sums: Vec<Variable> = writable.filter(|_| self.random.chance(35)).cloned().collect();
        let mut statement = self.scoped(|generator| {
            let mut variables = generator.scope.variables.clone();
            variables
                .retain(|it| Some(it.name) != owner && sums.iter().all(|sum| sum.name != it.name));
            variables.iter_mut().for_each(|variable| variable.mutable = false);
            let nesting = generator.scope.nesting + 1;
            generator.scope = Scope { variables, nesting, ..Scope::default() };
            generator.walk_in_parallel(walk, array, &sums)
        })?;
        statement.is_parallel = true;
        Some(vec![statement])
    }

    /// An array in a variable, or in one of its members.
    fn ownable_array(&mut self) -> Option<Expr> {
        let mut path = &self.place(&|ty| ty.element().is_some())?;
        let array = path.clone();
        while let Kind::Member(_) = path.kind {
            path = &path.operands[0];
        }
        matches!(path.kind, Kind::Variable(_)).then_some(array)
    }

    fn walk_in_parallel(
        &mut self,
        walk: Walk,
        array: Expr,
        sums: &[Variable],
    ) -> Option<Statement> {
        let index = self.declare(&Type::Int, false);
        let element = self.declare(array.ty.element()?, walk != Walk::Values);
        let mut body = self.parallel_body(&element, sums);
        let names = vec![index.name, element.name];
        Some(match walk {
            Walk::Values => Action::ForEach(names).with(vec![array], vec![body]),
            Walk::InPlace => Action::ForEach(names).with(vec![array.reference()], vec![body]),
            Walk::Indices => {
                let own = Kind::Index.of(&element.ty, vec![array.clone(), index.read()]);
                rename_in(&mut body, element.name, &own)?;
                let (inclusive, range) = self.indices_of(&array);
                Action::ForRange { counter: index.name, inclusive }.with(range, vec![body])
            }
        })
    }

    /// Whether a range includes its end, and its operands. Now and then it goes too far.
    fn indices_of(&self, array: &Expr) -> (bool, Vec<Expr>) {
        let length = array.length().plus(self.random.weighted(&[(8, 0), (1, 2)]));
        match self.random.weighted(&[(5, 1), (1, 2), (2, -1)]) {
            1 => (false, vec![Expr::int(0), length]),
            2 => (false, vec![Expr::int(0), length, Expr::int(2)]),
            _ => (true, vec![length.plus(-1), Expr::int(0), Expr::int(-1)]),
        }
    }

    fn parallel_body(&mut self, element: &Variable, sums: &[Variable]) -> Block {
        let mut body = Vec::new();
        for _ in 0..self.random.between(2, 6) {
            match self.random.below(12) {
                0..3 if element.mutable => body.push(self.change(element.read())),
                0..7 => body.extend(self.random.choose(sums).and_then(|sum| self.addition(sum))),
                7 => body.extend(self.print()),
                8 => {
                    let skip = vec![Action::Continue.on(Vec::new())];
                    body.push(
                        Action::If(None).with(vec![self.condition(1)], vec![skip, Vec::new()]),
                    );
                }
                _ => body.extend(self.statements()),
            }
        }
        body
    }

    /// Adds to the variable or to a part of it, and never looks at it.
    fn addition(&mut self, sum: &Variable) -> Option<Statement> {
        let is_addable = |ty: &Type| ty.is_number() || matches!(ty, Type::Text | Type::Array(_));
        let place = self.descend(sum.read(), &is_addable)?;
        let is_whole = matches!(place.kind, Kind::Variable(_));
        let addition = match (&place.ty.clone(), self.random.below(4)) {
            (Type::Int, 0) if is_whole => {
                let operands = vec![place.clone(), self.expression(&Type::Int, 1)];
                let extreme = Kind::Method(self.random.pick(&["min", "max"]));
                return Some(place.assign(extreme.of(&Type::Int, operands)).statement());
            }
            (Type::Array(item), 0..3) => {
                let operands = vec![place.reference(), self.expression(item, 1)];
                Kind::Method("push").of(&Type::Void, operands)
            }
            _ => self.updated(place, 1)?,
        };
        (mentions(&addition, sum.name) == 1).then(|| addition.statement())
    }
}

fn mentions(expr: &Expr, name: Name) -> usize {
    let inside: usize = expr.operands.iter().map(|operand| mentions(operand, name)).sum();
    inside + usize::from(matches!(expr.kind, Kind::Variable(it) if it == name))
}

/// Puts a place for each use of a variable. `None` if a closure would then capture all of the place's.
fn rename_in(block: &mut Block, name: Name, place: &Expr) -> Option<()> {
    block.iter_mut().try_for_each(|statement| {
        statement.operands.iter_mut().try_for_each(|operand| rename(operand, name, place))?;
        statement.blocks.iter_mut().try_for_each(|inner| rename_in(inner, name, place))
    })
}

fn rename(expr: &mut Expr, name: Name, place: &Expr) -> Option<()> {
    match expr.kind {
        Kind::Variable(it) if it == name => *expr = place.clone(),
        Kind::Closure(_) if mentions(expr, name) > 0 => return None,
        _ => expr.operands.iter_mut().try_for_each(|operand| rename(operand, name, place))?,
    }
    Some(())
}
