//! Loops, above all those over arrays with affine indices, from which the compiler takes checks.
//!
//! A loop's header and its index are made to suit each other, so that the loop stays in range or
//! leaves it by a little. Its body is mostly plain arithmetic on elements, with now and then a
//! statement that makes a check necessary after all.

use super::twists::Twist;
use super::{Generator, Recipe};
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::operators::is_sequence;
use crate::differential::types::Type;

const MAX_LOOP_DEPTH: usize = 2;

/// What an enclosing counted loop offers to the code inside it.
#[derive(Clone)]
pub(super) struct Counter {
    /// An `int` that depends on the loop's variable and walks `array`.
    pub index: Expr,
    pub array: Expr,
    /// How far `index` keeps from both ends of the array.
    pub margin: i64,
}

/// The `int`s from `low` up to but not including `high`.
struct Range {
    low: Expr,
    high: Expr,
}

/// Gives the index for a value of the loop's variable.
type Mapping = Box<dyn Fn(Expr) -> Expr>;

const BODY: [(usize, Recipe); 13] = [
    (12, Generator::store_element),
    (4, Generator::accumulate),
    (30, Generator::use_character),
    (4, Generator::push_element),
    (4, Generator::update_fixed_element),
    (2, |g| Some(vec![g.walked_element().and_then(|element| g.exchange(element))?])),
    (4, Generator::conditional_access),
    (3, Generator::early_exit),
    (2, |g| Some(g.print())),
    (5, Generator::counted_loop),
    (5, Generator::disturb),
    (3, Generator::call_helper),
    (2, |g| Some(g.unrestricted(Generator::statements))),
];

impl Generator {
    pub(super) fn counted_loop(&mut self) -> Option<Block> {
        self.has_room().filter(|_| self.scope.counters.len() < MAX_LOOP_DEPTH)?;
        let is_array = |ty: &Type| ty.element().is_some();
        let row = self.walked_element().and_then(|element| self.descend(element, &is_array));
        let text = self.read(&|ty| *ty == Type::Text).filter(|_| self.random.chance(30));
        let array =
            text.or(row).or_else(|| self.place(&is_array)).or_else(|| self.read(&is_sequence))?;
        let margin = self.random.pick(&[0, 0, 0, 1]);
        let (range, mapping) = self.index_space(&array, margin);
        let twists = self.is_writable(&array) && self.random.chance(40);
        let Twist { before, inside, after } =
            if twists { self.twist(&array)? } else { Twist::default() };
        let body = move |generator: &mut Generator, variable: Expr| {
            generator.scope.counters.push(Counter { index: mapping(variable), array, margin });
            generator.scope.plain = true;
            generator.loop_body(|g| if twists { g.twisted_body(inside) } else { g.counted_body() })
        };
        let statements = self.scoped(|generator| {
            if generator.random.chance(70) {
                generator.for_range(range, body)
            } else {
                generator.while_range(range, body)
            }
        });
        Some([before, statements, after].concat())
    }

    /// A range and a mapping that takes it, more or less, to the indices of the array.
    fn index_space(&mut self, array: &Expr, margin: i64) -> (Range, Mapping) {
        let usual = array.ty.element().map_or(2, |element| self.length_for(element));
        let length = if self.random.chance(70) { array.length() } else { Expr::int(usual) };
        let excess = self.random.weighted(&[(10, 0), (2, 1), (1, 3)]);
        let (low, high) = (Expr::int(margin), length.clone().plus(excess - margin));
        let upto = |high: i64| Range { low: Expr::int(0), high: Expr::int(high) };
        let outer = self.scope.counters.last().map(|counter| counter.index.clone());
        match (self.random.below(20), outer) {
            (0..5, Some(row)) if usual > 3 => {
                let width = Expr::int(self.random.between(1, 2));
                let range = Range { low, high: width.clone() };
                (range, Box::new(move |i| row.clone().combine("*", width.clone()).combine("+", i)))
            }
            (5..8, Some(outer)) => (Range { low: outer, high }, Box::new(|i| i)),
            (8..11, _) => {
                (Range { low, high }, Box::new(move |i| length.clone().plus(-1).combine("-", i)))
            }
            (11..13, _) => {
                let shift = self.random.pick(&[-3, 1, 2, i64::MAX - usual, i64::MIN + 1]);
                let range = Range { low: Expr::int(shift + margin), high: high.plus(shift) };
                (range, Box::new(move |i| i.plus(-shift)))
            }
            (13, _) => (upto(usual / 2 + excess), Box::new(|i| i.combine("*", Expr::int(2)))),
            // The product wraps: the first and last indices are in range, and none in between.
            (14, _) if excess > 0 => (upto(5), Box::new(|i| i.combine("*", Expr::int(1 << 62)))),
            _ => (Range { low, high }, Box::new(|i| i)),
        }
    }

    fn for_range(
        &mut self,
        Range { low, high }: Range,
        body: impl FnOnce(&mut Self, Expr) -> Block,
    ) -> Block {
        let step = self.random.weighted(&[(12, 1), (5, -1), (2, 2), (1, -2), (1, 3)]);
        let inclusive = self.random.chance(if step < 0 { 75 } else { 25 });
        let mut operands = match step {
            1.. => vec![low, high.plus(-i64::from(inclusive))],
            _ => vec![high.plus(-1), low.plus(i64::from(inclusive) - 1)],
        };
        let narrow = Type::Sized(self.random.pick(&[16, 32]), self.random.chance(50));
        let ty = self.random.weighted(&[
            (14, Type::Int),
            (1, Type::Uint),
            (1, Type::Byte),
            (1, Type::Sized(8, true)),
            (2, narrow),
        ]);
        if ty != Type::Int {
            operands = operands.into_iter().map(|end| Kind::Cast.of(&ty, vec![end])).collect();
        }
        let mut block = Vec::new();
        if self.random.chance(8) {
            block.push(self.let_statement(Expr::int(step), false));
            operands.extend(self.scope.variables.last().map(|variable| variable.read()));
        } else if step != 1 {
            operands.push(Expr::int(step));
        }
        let counter = self.declare(&ty, false);
        let value = if ty == Type::Int {
            counter.read()
        } else {
            Kind::Cast.of(&Type::Int, vec![counter.read()])
        };
        let action = Action::ForRange { counter: counter.name, inclusive };
        block.push(action.with(operands, vec![body(self, value)]));
        block
    }

    /// A `while` loop that steps its counter anywhere in its body, and may write it elsewhere too.
    fn while_range(
        &mut self,
        Range { low, high }: Range,
        body: impl FnOnce(&mut Self, Expr) -> Block,
    ) -> Block {
        let step = self.random.weighted(&[(8, 1), (4, -1), (1, 2), (1, -2)]);
        let (start, operator, limit) = match (step > 0, self.random.below(5)) {
            (true, 0) => (low, "<=", high.plus(-1)),
            (true, 1) => (low, "!=", high),
            (true, _) => (low, "<", high),
            (false, 0 | 1) => (high.plus(-1), ">", low.plus(-1)),
            (false, _) => (high.plus(-1), ">=", low),
        };
        let counter = self.declare(&Type::Int, self.random.chance(20));
        let mut condition = self.compare(counter.read(), operator, limit);
        let mut body = body(self, counter.read());
        if self.random.chance(15) && condition.ty == Type::Bool {
            condition = self.conjunction(condition);
        }
        let advance = match self.random.below(3) {
            0 if step == 1 => Action::Increment.on(vec![counter.read()]),
            1 => counter.read().assign(counter.read().plus(step)).statement(),
            _ => counter
                .read()
                .update(if step > 0 { "+" } else { "-" }, Expr::int(step.abs()))
                .statement(),
        };
        let position =
            if self.random.chance(70) { body.len() } else { self.random.below(body.len() + 1) };
        body.insert(position, advance);
        vec![
            Action::Let { name: counter.name, mutable: true, annotation: None }.on(vec![start]),
            Action::While(None).with(vec![condition], vec![body]),
            Action::Print.on(vec![counter.read()]),
        ]
    }

    /// Runs `write` in the scope of a loop's body.
    pub(super) fn loop_body(&mut self, write: impl FnOnce(&mut Self) -> Block) -> Block {
        self.scoped(|generator| {
            generator.scope.in_inner_loop = std::mem::replace(&mut generator.scope.in_loop, true);
            generator.scope.nesting += 1;
            write(generator)
        })
    }

    fn counted_body(&mut self) -> Block {
        (0..self.random.between(1, 3)).flat_map(|_| self.follow(&BODY)).collect()
    }

    fn twisted_body(&mut self, twist: Option<Statement>) -> Block {
        let mut body = self.store_element().unwrap_or_default();
        if let Some(statement) = twist {
            body.insert(self.random.below(body.len() + 1), self.sometimes(statement));
        }
        body
    }

    /// The statement, perhaps under a condition.
    fn sometimes(&mut self, statement: Statement) -> Statement {
        if self.random.chance(55) {
            return statement;
        }
        Action::If(None).with(vec![self.loop_condition()], vec![vec![statement], Vec::new()])
    }

    fn unrestricted<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|generator| {
            generator.scope.plain = false;
            write(generator)
        })
    }

    /// An index for a sequence of type `ty` that follows one of the enclosing loops.
    pub(super) fn counted_index(&self, ty: &Type) -> Option<Expr> {
        let is_long = |ty: &Type| ty.element().is_some_and(Type::is_scalar);
        let suits = |c: &&Counter| c.array.ty == *ty || (is_long(ty) && c.array.ty != Type::Text);
        let suitable: Vec<_> = self.scope.counters.iter().filter(suits).collect();
        let counter = if self.random.chance(70) {
            *suitable.last()?
        } else {
            self.random.choose(suitable)?
        };
        let reach = counter.margin + i64::from(self.random.chance(10));
        Some(counter.index.clone().plus(self.random.between(-reach, reach)))
    }

    /// The array that the innermost counted loop walks, if it can be written.
    fn walked_array(&self) -> Option<Expr> {
        Some(self.scope.counters.last()?.array.clone()).filter(|array| self.is_writable(array))
    }

    fn is_writable(&self, array: &Expr) -> bool {
        let mut variables = self.scope.variables.iter();
        array.ty != Type::Text && variables.any(|v| v.mutable && Some(v.name) == array.root())
    }

    fn walked_element(&mut self) -> Option<Expr> {
        let array = self.walked_array()?;
        let ty = array.ty.element()?.clone();
        Some(self.step(array, Kind::Index, &ty))
    }

    fn store_element(&mut self) -> Option<Block> {
        let walked = self.walked_element().filter(|_| self.random.chance(70));
        let place = match walked {
            Some(element) => self.descend(element, &|_| true)?,
            None => self.place(&Type::is_simple)?,
        };
        let update = if self.random.chance(50) { self.updated(place.clone(), 1) } else { None };
        let store = update.unwrap_or_else(|| place.clone().assign(self.expression(&place.ty, 2)));
        Some(vec![store.statement()])
    }

    /// Passes the walked array or its element to a new function.
    fn call_helper(&mut self) -> Option<Block> {
        let (array, element) = (self.walked_array()?, self.walked_element()?);
        let arguments = match self.random.below(3) {
            0 => vec![array.reference(), self.scope.counters.last()?.index.clone()],
            1 => vec![element.reference(), array],
            _ => vec![element.reference()],
        };
        Some(vec![self.call_with(&Type::Void, arguments, 0)?.statement()])
    }

    /// In a loop over a string, adds up its characters and perhaps changes one.
    fn use_character(&mut self) -> Option<Block> {
        let text =
            self.scope.counters.last().map(|c| c.array.clone()).filter(|a| a.ty == Type::Text)?;
        let character = self.step(text.clone(), Kind::Index, &Type::Char);
        let code = Kind::Cast.of(&Type::Int, vec![character]);
        let mut block = vec![self.place(&|ty| *ty == Type::Int)?.update("+", code).statement()];
        let is_mutable =
            self.scope.variables.iter().any(|v| v.mutable && Some(v.name) == text.root());
        block.extend((is_mutable && self.random.chance(25)).then(|| self.change(text)));
        Some(block)
    }

    fn push_element(&mut self) -> Option<Block> {
        let array = self.place(&|ty| ty.element().is_some())?;
        let value = self.expression(array.ty.element()?, 1);
        Some(vec![Kind::Method("push").of(&Type::Void, vec![array.reference(), value]).statement()])
    }

    /// Updates the same element on every pass, which other statements may reach by another index.
    fn update_fixed_element(&mut self) -> Option<Block> {
        let place = self.scoped(|generator| {
            generator.scope.counters.pop();
            let array = generator.place(&|ty| ty.element().is_some_and(Type::is_scalar))?;
            let ty = array.ty.element()?.clone();
            Some(generator.step(array, Kind::Index, &ty))
        })?;
        Some(vec![self.updated(place, 1)?.statement()])
    }

    fn accumulate(&mut self) -> Option<Block> {
        let total = self.random.choose(self.scope.variables.iter().filter(|v| v.mutable))?.read();
        Some(vec![self.updated(total, 1)?.statement()])
    }

    fn conditional_access(&mut self) -> Option<Block> {
        let (condition, access) = (self.loop_condition(), self.store_element()?);
        Some(vec![Action::If(None).with(vec![condition], vec![access, Vec::new()])])
    }

    /// A condition that, in a counted loop, is likely to hold on some passes only.
    pub(super) fn loop_condition(&mut self) -> Expr {
        let Some(counter) = self.scope.counters.last().filter(|_| self.random.chance(65)) else {
            return self.condition(1);
        };
        let operator = self.random.pick(&["<", ">=", "==", ">", "!="]);
        let bound = match self.random.below(3) {
            0 => counter.array.length().plus(-self.random.between(0, 1)),
            _ => Expr::int(self.random.between(0, 2)),
        };
        self.compare(counter.index.clone(), operator, bound)
    }

    /// Resizes, replaces, shares or swaps the array that is being walked, or what holds it.
    fn disturb(&mut self) -> Option<Block> {
        let array = self.walked_array()?;
        let holder = array.operands.first().filter(|_| self.random.chance(40));
        let place = holder.cloned().unwrap_or(array);
        let statement = self.unrestricted(|generator| generator.disturbance(place))?;
        Some(vec![self.sometimes(statement)])
    }

    fn disturbance(&mut self, place: Expr) -> Option<Statement> {
        match self.random.below(6) {
            0 | 1 => {
                let other = self
                    .path(&|v| v.mutable && Some(v.name) != place.root(), &|ty| *ty == place.ty)?;
                Some(other.assign(place).statement())
            }
            2 => Some(self.let_statement(place, false)),
            3 => self.exchange(place),
            _ => Some(self.change(place)),
        }
    }
}
