//! Statements other than loops and `match`. Most copy a value or write to one, since sharing goes
//! wrong where the two meet.

use super::{Generator, Recipe};
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::types::Type;

const MAX_NESTING: usize = 3;

const STATEMENTS: &[(usize, Recipe)] = &[
    (22, |g| Some(g.mutation())),
    (10, Generator::copy_then_write),
    (10, Generator::write_share_write),
    (6, Generator::share_elements),
    (6, Generator::share_through_any),
    (5, Generator::moving_index),
    (4, Generator::overlapping_call),
    (8, |g| Some(g.declaration())),
    (6, |g| Some(g.print())),
    (12, Generator::call_statement),
    (8, Generator::if_statement),
    (10, Generator::match_statement),
    (22, Generator::counted_loop),
    (8, Generator::for_each),
    (25, Generator::parallel_loop),
    (6, Generator::next_loop),
    (6, Generator::own_update),
    (6, Generator::small_arrays),
    (6, Generator::drain),
    (2, Generator::destructure),
    (2, Generator::late_assignment),
    (3, Generator::early_exit),
    (3, |g| g.knot(false)),
    (10, Generator::match_in_place),
    (4, Generator::optional_in_place),
    (6, Generator::for_each_in_place),
    (10, Generator::round_trip),
    (5, Generator::own_elements),
    (8, Generator::rebuilt_tree),
    (5, Generator::slices),
    (12, Generator::chain),
    (3, Generator::let_else),
];

/// A way to change a place. It gives `None` if it does not suit the place.
type Change = fn(&mut Generator, Expr) -> Option<Statement>;

const CHANGES: [(usize, Change); 8] = [
    (8, Generator::overwrite),
    (5, |g, place| Some(g.updated(place, 1)?.statement())),
    (4, |g, place| Some(place.clone().assign(g.continued(place)?).statement())),
    (4, Generator::pass_through),
    (4, Generator::restructure),
    (3, Generator::exchange),
    (8, Generator::change_container),
    (2, |g, place| Some(g.call_with(&Type::Void, vec![place.reference()], 1)?.statement())),
];

impl Generator {
    pub(super) fn statements(&mut self) -> Block {
        self.follow(STATEMENTS)
    }

    /// Whether blocks may nest any deeper.
    pub(super) fn has_room(&self) -> Option<()> {
        (self.scope.nesting < MAX_NESTING).then_some(())
    }

    /// The body of a branch or loop, which may end by leaving early.
    pub(super) fn branch(&mut self) -> Block {
        self.scoped(|generator| {
            generator.scope.nesting += 2;
            let count = generator.random.pick(&[1, 1, 2]);
            let mut block: Block = (0..count).flat_map(|_| generator.statements()).collect();
            if generator.random.chance(15) {
                block.extend(generator.exit());
            }
            block
        })
    }

    pub(super) fn let_statement(&mut self, value: Expr, mutable: bool) -> Statement {
        let annotation = self.random.chance(30).then(|| value.ty.clone());
        let name = self.declare(&value.ty, mutable).name;
        Action::Let { name, mutable, annotation }.on(vec![value])
    }

    /// A variable with a value of its own.
    pub(super) fn initialize(&mut self, ty: &Type) -> Block {
        let value = match self.random.below(8) {
            0 => self.zeroed(ty),
            1..5 => Some(self.construct(ty, 0)),
            _ => None,
        };
        let value = value.unwrap_or_else(|| self.literal(ty));
        let mut block = vec![self.let_statement(value, true)];
        // A literal may be static data, whose count never changes. A write moves it to the heap.
        if let Some(variable) = self.scope.variables.last().filter(|_| self.random.chance(35)) {
            block.push(self.change(variable.read()));
        }
        block
    }

    fn declaration(&mut self) -> Block {
        let value = self.expression(&self.some_type(), 2);
        vec![self.let_statement(value, self.random.chance(65))]
    }

    pub(super) fn print(&mut self) -> Block {
        let ty = Some(self.some_type()).filter(|ty| self.program.declarations.is_printable(ty));
        let types = [ty.unwrap_or(Type::Int), self.simple_type()];
        let count = self.random.pick(&[1, 1, 2]);
        vec![Action::Print.on(types[..count].iter().map(|ty| self.expression(ty, 1)).collect())]
    }

    /// Changes some place, or declares a variable if none can be changed.
    pub(super) fn mutation(&mut self) -> Block {
        match self.owning_place() {
            Some(place) if self.program.declarations.variants(&place.ty).is_some() => {
                self.match_statement().unwrap_or_else(|| vec![self.change(place)])
            }
            Some(place) => vec![self.change(place)],
            None => self.declaration(),
        }
    }

    /// Changes the place or a part of it.
    pub(super) fn change(&mut self, place: Expr) -> Statement {
        let place = self.descend(place, &|_| true).expect("every type will do");
        loop {
            let statement = self.random.weighted(&CHANGES)(self, place.clone());
            if let Some(statement) = statement.filter(|s| !is_idle(s) || self.random.chance(10)) {
                return statement;
            }
        }
    }

    pub(super) fn overwrite(&mut self, place: Expr) -> Option<Statement> {
        let value = self.expression(&place.ty, self.random.pick(&[0, 1, 1, 2]));
        Some(place.assign(value).statement())
    }

    /// `place = f(place, ..)`
    fn pass_through(&mut self, place: Expr) -> Option<Statement> {
        let call = self.call_with(&place.ty, vec![place.clone()], 1)?;
        Some(place.assign(call).statement())
    }

    /// Assigns a value that is made from the place's own variable, as in `t = *t.left`.
    fn restructure(&mut self, place: Expr) -> Option<Statement> {
        let value = self.made_from(&place, |generator| {
            let depth = generator.random.below(2);
            if depth == 0 {
                generator.expression(&place.ty, 0)
            } else {
                generator.construct(&place.ty, 0)
            }
        });
        (!place.ty.is_simple()).then(|| place.assign(value).statement())
    }

    /// `(a, b) = (b, a)`, or with another value in place of `b`.
    pub(super) fn exchange(&mut self, place: Expr) -> Option<Statement> {
        let other = self.place(&|ty| *ty == place.ty)?;
        let value =
            if self.random.chance(75) { other.clone() } else { self.expression(&place.ty, 1) };
        Some(Action::AssignAll.on(vec![place.clone(), other, value, place]))
    }

    fn change_container(&mut self, place: Expr) -> Option<Statement> {
        let (name, arguments) = match (&place.ty.clone(), self.random.below(14)) {
            (Type::Text, _) => return self.change_character(place),
            (Type::Map(key, _), 0..8) => ("remove", vec![self.key(key)]),
            (Type::Map(..) | Type::Array(_), 8) => ("clear", Vec::new()),
            (Type::Array(item), 0..5) => ("push", vec![self.expression(item, 1)]),
            (Type::Array(item), 5) => {
                ("insert", vec![self.index(&place), self.expression(item, 1)])
            }
            (Type::Array(item), 6) => ("fill", vec![self.expression(item, 0)]),
            (Type::Array(item), 7) if self.program.declarations.is_ordered(item) => {
                ("sort", Vec::new())
            }
            (Type::Array(_), 9) => ("remove", vec![self.index(&place)]),
            (Type::Array(_), 10) => ("swap", vec![self.index(&place), self.index(&place)]),
            (Type::Array(_), 11) => ("reverse", Vec::new()),
            (Type::Array(item), _) => {
                return Some(
                    Kind::Method("pop").of(&item.optional()?, vec![place.reference()]).statement(),
                );
            }
            _ => return None,
        };
        let operands = [vec![place.reference()], arguments].concat();
        Some(Kind::Method(name).of(&Type::Void, operands).statement())
    }

    fn change_character(&mut self, text: Expr) -> Option<Statement> {
        let place = self.step(text, Kind::Index, &Type::Char);
        Some(place.assign(self.expression(&Type::Char, 0)).statement())
    }

    fn call_statement(&mut self) -> Option<Block> {
        let ty = if self.random.chance(50) { Type::Void } else { self.some_type() };
        let ty = if self.random.chance(25) { self.fallible(ty) } else { ty };
        let changed = self.owning_place().filter(|_| self.random.chance(50));
        let call = match changed {
            Some(place) => self.call_with(&ty, vec![place.reference()], 1)?,
            None => self.call(&ty, 1)?,
        };
        let is_kept = ty != Type::Void && self.random.chance(85);
        Some(vec![if is_kept { self.let_statement(call, true) } else { call.statement() }])
    }

    /// A result type that lets a function use `try`.
    fn fallible(&self, ty: Type) -> Type {
        let ty = if ty == Type::Void || !self.program.declarations.is_printable(&ty) {
            Type::Int
        } else {
            ty
        };
        ty.optional().filter(|_| self.random.chance(50)).unwrap_or(Type::Result(Box::new(ty)))
    }

    fn if_statement(&mut self) -> Option<Block> {
        self.has_room()?;
        let bound = self.some_type();
        let optional = bound.optional().filter(|_| self.random.chance(35));
        let condition = match &optional {
            Some(optional) => self.expression(optional, 1),
            None => self.condition(1),
        };
        let (binding, then) = self.scoped(|generator| {
            (optional.map(|_| generator.declare(&bound, false).name), generator.branch())
        });
        let otherwise = if self.random.chance(50) { self.branch() } else { Vec::new() };
        Some(vec![Action::If(binding).with(vec![condition], vec![then, otherwise])])
    }

    fn let_else(&mut self) -> Option<Block> {
        let (ty, exit) = (self.some_type(), self.exit()?);
        let optional = self.expression(&ty.optional()?, 1);
        let name = self.declare(&ty, false).name;
        Some(vec![Action::LetElse(name).with(vec![optional], vec![vec![exit]])])
    }

    fn destructure(&mut self) -> Option<Block> {
        let known = self.known_types().into_iter().find(|ty| matches!(ty, Type::Tuple(_)));
        let ty = known.unwrap_or_else(|| Type::Tuple(vec![self.some_type(), self.some_type()]));
        let value = self.expression(&ty, 1);
        let members = self.program.declarations.members(&ty)?;
        let names = members.iter().map(|member| self.declare(member, true).name).collect();
        Some(vec![Action::Destructure(names).on(vec![value])])
    }

    /// A variable that gets its first value in the branches of an `if`.
    fn late_assignment(&mut self) -> Option<Block> {
        let (ty, condition) = (self.some_type(), self.condition(0));
        let values = [self.expression(&ty, 1), self.expression(&ty, 0)];
        let variable = self.declare(&ty, true);
        let branches = values.map(|value| vec![variable.read().assign(value).statement()]);
        Some(vec![
            Action::Let { name: variable.name, mutable: true, annotation: Some(ty) }.on(Vec::new()),
            Action::If(None).with(vec![condition], branches.into()),
        ])
    }

    pub(super) fn early_exit(&mut self) -> Option<Block> {
        let exit = self.exit()?;
        Some(vec![Action::If(None).with(vec![self.loop_condition()], vec![vec![exit], Vec::new()])])
    }

    fn exit(&mut self) -> Option<Statement> {
        match self.random.below(5) {
            4 => Some(self.stop()),
            0..=2 if self.scope.in_inner_loop && self.random.chance(60) => {
                Some(Action::LeaveOuter { breaks: self.random.chance(50) }.on(Vec::new()))
            }
            0 | 1 if self.scope.in_loop => Some(Action::Break.on(Vec::new())),
            2 if self.scope.in_loop => Some(Action::Continue.on(Vec::new())),
            _ => self.return_statement(1),
        }
    }

    /// A call that never returns.
    pub(super) fn stop(&self) -> Statement {
        let action = self.random.pick(&[Action::Exit(0), Action::Exit(3), Action::Panic]);
        (if self.program.has_threads { Action::Panic } else { action }).on(Vec::new())
    }

    pub(super) fn return_statement(&mut self, depth: usize) -> Option<Statement> {
        let result = self.scope.function.as_ref()?.result.clone();
        let value = (result != Type::Void).then(|| self.expression(&result, depth));
        Some(Action::Return.on(value.into_iter().collect()))
    }
}

/// Whether the statement only assigns a variable to itself.
fn is_idle(statement: &Statement) -> bool {
    let operands = match &statement.operands[..] {
        [Expr { kind: Kind::Assign, operands, .. }] => operands,
        [_] => return false,
        _ => &statement.operands,
    };
    operands.iter().all(|o| matches!(o.kind, Kind::Variable(_)) && o.root() == operands[0].root())
}
