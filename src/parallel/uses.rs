//! What the body of a parallel loop does with the variables from outside it.

use rustc_hash::FxHashSet;

use super::Verbs;
use super::path::{Index, Path};
use crate::source::Span;
use crate::tree::{
    Argument, Callee, Expr, ExprKind, ForRange, Local, LocalId, Mode, Parallel, Part, Place, Verb,
};
use crate::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Read,
    /// Reads only the length.
    Length,
    Write,
    Addition,
}

pub struct Use {
    pub path: Path,
    pub kind: Kind,
    pub span: Span,
}

/// A way out of the loop.
#[derive(Clone, Copy)]
pub enum Exit {
    Break,
    /// `continue`, for a loop around this one.
    Continue,
    /// `return` or `try`.
    Return,
}

pub struct Uses {
    pub parallel: Parallel,
    pub all: Vec<Use>,
    pub exits: Vec<(Exit, Span)>,
    /// The loop's index, and the locals that hold it.
    indices: FxHashSet<LocalId>,
}

/// `target op= operand`, `target.push(operand)`, or `target = min(target, operand)` and its like.
pub struct Addition<'e> {
    pub target: &'e mut Place,
    pub operand: &'e mut Expr,
}

impl<'e> Addition<'e> {
    pub fn of(expr: &'e mut Expr, verbs: &Verbs) -> Option<Addition<'e>> {
        match &mut expr.kind {
            ExprKind::Update(update) => {
                Some(Addition { target: &mut update.target, operand: &mut update.operand })
            }
            ExprKind::Assign(targets, values) => {
                let ([target], [value]) = (&mut targets[..], &mut values[..]) else { return None };
                let (Verb::Extreme, [Argument::Value(first), Argument::Value(second)]) =
                    call_of(&mut value.kind, verbs)?
                else {
                    return None;
                };
                let spelling = |index: &Expr| match index.kind {
                    ExprKind::Local(local) => Index::Outer(local),
                    ExprKind::Integer(bits) => Index::Literal(bits),
                    _ => Index::Other,
                };
                let path = Path::of_place(target, &spelling);
                let is_target = |it: &Expr| Path::of(it, &spelling).as_ref() == Some(&path);
                let operand = match (is_target(first), is_target(second)) {
                    (true, _) => second,
                    (_, true) => first,
                    _ => return None,
                };
                (path == path.variable()).then_some(Addition { target, operand })
            }
            other => match call_of(other, verbs)? {
                (Verb::Push, [Argument::InOut(target), Argument::Value(operand)]) => {
                    Some(Addition { target, operand })
                }
                _ => None,
            },
        }
    }

    /// What is evaluated before the target changes, in order.
    pub fn inputs(self) -> impl Iterator<Item = &'e mut Expr> {
        self.target.subscripts().chain([self.operand])
    }
}

fn call_of<'e>(kind: &'e mut ExprKind, verbs: &Verbs) -> Option<(Verb, &'e mut [Argument])> {
    let ExprKind::Call(Callee::Function(id), arguments) = kind else { return None };
    Some((*verbs.get(id)?, arguments))
}

/// The `x` of `#x` or `x.len()`.
fn measured<'e>(expr: &'e mut Expr, verbs: &Verbs) -> Option<&'e mut Expr> {
    match &mut expr.kind {
        ExprKind::Length(value) => Some(value),
        ExprKind::Call(Callee::Function(id), arguments) => {
            match (verbs.get(id)?, &mut arguments[..]) {
                (Verb::Length, [Argument::Value(value)]) => Some(value),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Uses {
    pub fn of(range: &mut ForRange, locals: &[Local], verbs: &Verbs) -> Uses {
        let parallel = range.parallel.expect("the loop is parallel");
        let indices = FxHashSet::from_iter([range.counter]);
        let uses = Uses { parallel, all: Vec::new(), exits: Vec::new(), indices };
        let mut walk = Walk { uses, locals, verbs, depth: 0 };
        walk.expr(&mut range.body);
        walk.uses
    }

    pub fn is_outer(&self, local: LocalId) -> bool {
        local < self.parallel.first_local
    }

    pub fn classify(&self, index: &Expr) -> Index {
        match &index.kind {
            ExprKind::Local(local) if self.indices.contains(local) => Index::Own,
            ExprKind::Local(local) if self.is_outer(*local) => Index::Outer(*local),
            ExprKind::Integer(bits) => Index::Literal(*bits),
            // A cast to 64 bits keeps different numbers apart.
            ExprKind::Convert(narrow) if matches!(index.ty, Type::INT | Type::UINT) => {
                if self.classify(narrow) == Index::Own { Index::Own } else { Index::Other }
            }
            _ => Index::Other,
        }
    }

    /// What `expr` reads, if it is an outer variable or a part of one.
    pub fn path(&self, expr: &Expr) -> Option<Path> {
        Path::of(expr, &|index| self.classify(index)).filter(|path| self.is_outer(path.root))
    }

    pub fn path_of_place(&self, place: &Place) -> Option<Path> {
        self.is_outer(place.local).then(|| Path::of_place(place, &|index| self.classify(index)))
    }
}

struct Walk<'f> {
    uses: Uses,
    locals: &'f [Local],
    verbs: &'f Verbs,
    /// The number of loops within the parallel one whose bodies are being walked.
    depth: usize,
}

impl Walk<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        if self.addition(expr)
            || measured(expr, self.verbs).is_some_and(|value| self.read(value, Kind::Length, span))
            || self.read(expr, Kind::Read, span)
        {
            return;
        }
        match &mut expr.kind {
            // It only shows a debugger the new value of a name from outside.
            ExprKind::Alias(alias, _) if self.uses.is_outer(*alias) => {}
            ExprKind::While { condition: head, body }
            | ExprKind::ForEach { array: head, body, .. } => {
                self.expr(head);
                self.inner_loop(body);
            }
            ExprKind::ForRange(range) => {
                let head = [&mut range.start, &mut range.end].into_iter().chain(&mut range.step);
                head.for_each(|bound| self.expr(bound));
                self.inner_loop(&mut range.body);
            }
            _ => {
                self.note(expr);
                self.parts(expr);
            }
        }
    }

    /// Returns false if `expr` is no addition to an outer variable.
    fn addition(&mut self, expr: &mut Expr) -> bool {
        let reads_first = matches!(expr.kind, ExprKind::Assign(..));
        let Some(addition) = Addition::of(expr, self.verbs) else { return false };
        let Some(path) = self.uses.path_of_place(addition.target) else { return false };
        if reads_first && path != path.variable() {
            return false;
        }
        let (span, before) = (addition.target.span, self.uses.all.len());
        addition.inputs().for_each(|input| self.expr(input));
        // `v = min(v, e)` would undo what `e` adds to `v`.
        let undoes =
            reads_first && self.uses.all[before..].iter().any(|it| it.path.overlaps(&path));
        self.uses.all.push(Use {
            path,
            kind: if undoes { Kind::Write } else { Kind::Addition },
            span,
        });
        true
    }

    fn note(&mut self, expr: &Expr) {
        let exit = match expr.kind {
            ExprKind::Jump { leaves: true, outward } if outward >= self.depth => Exit::Break,
            ExprKind::Jump { outward, .. } if outward > self.depth => Exit::Continue,
            ExprKind::Return(_) => Exit::Return,
            ExprKind::Let(local, ref value) => {
                let is_fixed = self.locals[local.0 as usize].mode == Mode::Immutable;
                if is_fixed && self.uses.classify(value) == Index::Own {
                    self.uses.indices.insert(local);
                }
                return;
            }
            _ => return,
        };
        self.uses.exits.push((exit, expr.span));
    }

    fn parts(&mut self, expr: &mut Expr) {
        expr.for_each_part(&mut |part| match part {
            Part::Value(value) => self.expr(value),
            Part::Place(place) => {
                let write = |path| Use { path, kind: Kind::Write, span: place.span };
                self.uses.all.extend(self.uses.path_of_place(place).map(write));
            }
        });
    }

    fn inner_loop(&mut self, body: &mut Expr) {
        self.depth += 1;
        self.expr(body);
        self.depth -= 1;
    }

    /// Returns false if `expr` is no path from an outer variable.
    fn read(&mut self, expr: &mut Expr, kind: Kind, span: Span) -> bool {
        let Some(path) = self.uses.path(expr) else { return false };
        self.uses.all.push(Use { path, kind, span });
        expr.for_each_index(&mut |index| self.expr(index));
        true
    }
}
