//! Finds each use of an alias after its place has been reached some other way.
//!
//! The walk follows the order of evaluation, and carries the aliases that some path to the current
//! point has *ended*. Any overlapping access ends an alias of the user's. One without a name is the
//! compiler's hold on the array of a loop or the subject of a guard, and only a write ends that.

use std::collections::BTreeMap;
use std::mem;

use rustc_hash::FxHashMap;

use crate::check::body::access::constant_index;
use crate::check::errors::{self, Reach};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::{Expr, ExprKind, Local, LocalId, Part, Place, Step};
use crate::types::Type;

pub fn find(body: &mut Expr, locals: &[Local]) -> Vec<Diagnostic> {
    let (aliases, open, loops, errors) = Default::default();
    let mut walk = Walk { locals, aliases, open, ended: Some(Ended::new()), loops, errors };
    walk.expr(body);
    walk.errors.into_values().collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Selector {
    /// A field, or a value of an enum's variant.
    Member(usize),
    /// With its index, if that is a literal.
    Element(Option<usize>),
    Length,
    Present,
}

#[derive(Clone)]
struct Path {
    root: LocalId,
    selectors: Vec<Selector>,
    /// The aliases through which it was spelled, outermost first.
    through: Vec<LocalId>,
}

impl Path {
    fn may_overlap(&self, other: &Path) -> bool {
        let may_equal = |pair: (&Selector, &Selector)| match pair {
            (Selector::Element(a), Selector::Element(b)) => a.is_none() || b.is_none() || a == b,
            (a, b) => a == b,
        };
        self.root == other.root && self.selectors.iter().zip(&other.selectors).all(may_equal)
    }
}

/// The access that ended each alias.
type Ended = BTreeMap<LocalId, Reach>;

/// `None` where control cannot arrive.
type State = Option<Ended>;

fn join(first: State, second: State) -> State {
    [second, first].into_iter().flatten().reduce(|all, more| all.into_iter().chain(more).collect())
}

#[derive(Default)]
struct Loop {
    at_break: State,
    at_continue: State,
}

struct Walk<'f> {
    locals: &'f [Local],
    aliases: FxHashMap<LocalId, Path>,
    /// The aliases that are in scope, innermost last.
    open: Vec<LocalId>,
    ended: State,
    loops: Vec<Loop>,
    /// One for each alias.
    errors: BTreeMap<LocalId, Diagnostic>,
}

impl Walk<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if let Some(path) = self.path(expr) {
            return self.read(expr, &path);
        }
        match &mut expr.kind {
            ExprKind::Alias(alias, path) => self.bind(*alias, path),
            ExprKind::Block(statements) => self.block(statements),
            ExprKind::If(branches, otherwise) => {
                let branches = branches.iter_mut().map(|(test, body)| (Some(test), body));
                self.branches(branches.chain([(None, &mut **otherwise)]));
            }
            ExprKind::Match(subject, arms) => {
                self.expr(subject);
                self.branches(arms.iter_mut().map(|arm| (arm.guard.as_mut(), &mut arm.body)));
            }
            ExprKind::While { condition, body } => self.repeat(Some(condition), body),
            ExprKind::ForEach { array, body, .. } => {
                self.expr(array);
                self.repeat(None, body);
            }
            ExprKind::ForRange(range) => {
                let head = [&mut range.start, &mut range.end].into_iter().chain(&mut range.step);
                head.for_each(|bound| self.expr(bound));
                self.repeat(None, &mut range.body);
            }
            &mut ExprKind::Jump { leaves, outward } => self.jump(leaves, outward),
            _ => self.parts(expr),
        }
        if expr.ty == Type::NEVER {
            self.ended = None;
        }
    }

    /// The places of one call or assignment are all written at once, so each may end the others.
    fn parts(&mut self, expr: &mut Expr) {
        let mut written = Vec::new();
        expr.for_each_part(&mut |part| match part {
            Part::Value(value) => self.expr(value),
            Part::Place(place) => written.push((self.path_of_place(place), place.span)),
        });
        for (path, span) in &written {
            self.reach(path, Reach { span: *span, writes: true });
        }
        written.iter().for_each(|(path, span)| self.require_alive(path, *span));
    }

    /// The variable is read before its indices, and must be unchanged until after them.
    fn read(&mut self, expr: &mut Expr, path: &Path) {
        let reach = Reach { span: expr.span, writes: false };
        self.reach(path, reach);
        expr.for_each_index(&mut |index| self.expr(index));
        self.require_alive(path, reach.span);
    }

    fn bind(&mut self, alias: LocalId, target: &Expr) {
        let mut path = self.path(target).expect("an alias stands for a path");
        self.require_alive(&path, target.span);
        path.through.push(alias);
        self.aliases.insert(alias, path);
        self.open.push(alias);
        self.ended.iter_mut().for_each(|ended| _ = ended.remove(&alias));
    }

    fn block(&mut self, statements: &mut [Expr]) {
        let outer = self.open.len();
        statements.iter_mut().for_each(|statement| self.expr(statement));
        for alias in self.open.drain(outer..) {
            self.ended.iter_mut().for_each(|ended| _ = ended.remove(&alias));
        }
    }

    /// Each branch is tried after the tests of those before it.
    fn branches<'e>(&mut self, all: impl Iterator<Item = (Option<&'e mut Expr>, &'e mut Expr)>) {
        let mut after = None;
        for (test, body) in all {
            let before = self.ended.clone();
            test.into_iter().for_each(|test| self.expr(test));
            let failed = join(before, self.ended.clone());
            self.expr(body);
            after = join(after, mem::replace(&mut self.ended, failed));
        }
        self.ended = after;
    }

    /// Walks the loop again for as long as an iteration ends further aliases.
    fn repeat(&mut self, mut condition: Option<&mut Expr>, body: &mut Expr) {
        loop {
            let at_head = self.ended.clone();
            condition.iter_mut().for_each(|condition| self.expr(condition));
            let at_exit = self.ended.clone();
            self.loops.push(Loop::default());
            self.expr(body);
            let Loop { at_break, at_continue } = self.loops.pop().expect("it was pushed above");
            let mut again = join(at_head.clone(), join(self.ended.take(), at_continue));
            again.iter_mut().for_each(|ended| ended.retain(|alias, _| self.open.contains(alias)));
            let is_new = |alias: &LocalId| at_head.iter().all(|ended| !ended.contains_key(alias));
            if !again.iter().flat_map(Ended::keys).any(is_new) {
                self.ended = join(at_exit, at_break);
                return;
            }
            self.ended = again;
        }
    }

    fn jump(&mut self, leaves: bool, outward: usize) {
        let Some(target) = self.loops.iter_mut().rev().nth(outward) else { return };
        let arrivals = if leaves { &mut target.at_break } else { &mut target.at_continue };
        *arrivals = join(arrivals.take(), self.ended.take());
    }

    fn reach(&mut self, path: &Path, reach: Reach) {
        let Some(ended) = &mut self.ended else { return };
        for alias in self.open.iter().filter(|alias| !path.through.contains(alias)) {
            let minds = reach.writes || self.locals[alias.0 as usize].name.is_some();
            if minds && self.aliases[alias].may_overlap(path) {
                ended.entry(*alias).or_insert(reach);
            }
        }
    }

    fn require_alive(&mut self, path: &Path, span: Span) {
        let (Some(alias), Some(ended)) = (path.through.last(), &self.ended) else { return };
        if let Some(&reach) = ended.get(alias) {
            let local = &self.locals[alias.0 as usize];
            self.errors.entry(*alias).or_insert_with(|| match &local.name {
                Some(name) => errors::alias_ended(name, span, reach),
                None => errors::subject_changed(local.span, reach.span),
            });
        }
    }

    fn path_from(&self, root: LocalId) -> Path {
        let plain = || Path { root, selectors: Vec::new(), through: Vec::new() };
        self.aliases.get(&root).cloned().unwrap_or_else(plain)
    }

    /// What `expr` reads, if it is a variable or a part of one.
    fn path(&self, expr: &Expr) -> Option<Path> {
        let (base, selector) = match &expr.kind {
            ExprKind::Local(local) => return Some(self.path_from(*local)),
            ExprKind::Field(base, index) | ExprKind::Payload { value: base, index, .. } => {
                (base, Selector::Member(*index))
            }
            ExprKind::Element { array, index, .. } => {
                (array, Selector::Element(constant_index(index)))
            }
            ExprKind::Length(base) => (base, Selector::Length),
            ExprKind::Unwrap { optional, .. } => (optional, Selector::Present),
            _ => return None,
        };
        let mut path = self.path(base)?;
        path.selectors.push(selector);
        Some(path)
    }

    /// It stops at a map, since inserting one key may move the entries of all the others.
    fn path_of_place(&self, place: &Place) -> Path {
        let mut path = self.path_from(place.local);
        path.selectors.extend(place.steps.iter().map_while(|step| match step {
            Step::Field(index) | Step::Payload { index, .. } => Some(Selector::Member(*index)),
            Step::Element { index, .. } => Some(Selector::Element(constant_index(index))),
            Step::Unwrap => Some(Selector::Present),
            Step::Entry { .. } => None,
        }));
        path
    }
}
