//! The parameters of a loop's function. Until `renumber`, its locals are numbered as its parent's.

use rustc_hash::FxHashMap;

use super::Frame;
use crate::parallel::for_each_expr;
use crate::parallel::path::Path;
use crate::parallel::plan::Plan;
use crate::parallel::uses::Uses;
use crate::tree::{Argument, Expr, ExprKind, Local, LocalId, Mode, Part, Place, node};
use crate::types::Type;

pub struct Captures {
    given_by_runtime: [(LocalId, Expr); 3],
    /// The other parameters, each with its argument in the parent.
    passed: Vec<(LocalId, Argument)>,
    /// The parts of variables that parameters stand for. A whole variable keeps its local.
    parts: Vec<(Path, LocalId)>,
    prologue: Vec<Expr>,
}

impl Captures {
    pub fn new(plan: &Plan, literals: &FxHashMap<LocalId, Expr>, frame: &mut Frame) -> Captures {
        let given_by_runtime = [(); 3].map(|()| frame.add(Type::UINT, Mode::Immutable));
        let (passed, parts, prologue) = Default::default();
        let mut captures = Captures { given_by_runtime, passed, parts, prologue };
        for path in plan.owned.iter().chain(&plan.sums) {
            let place = Place::read_by(&frame.read(path), frame.span);
            captures.capture(path, Mode::InOut, Argument::InOut(place), frame);
        }
        for path in &plan.read {
            match literals.get(&path.root) {
                Some(value) => {
                    captures.prologue.push(node::bind(path.root, value.clone(), frame.span))
                }
                None => captures.capture(
                    path,
                    Mode::Immutable,
                    Argument::Value(frame.read(path)),
                    frame,
                ),
            }
        }
        captures
    }

    fn capture(&mut self, path: &Path, mode: Mode, argument: Argument, frame: &mut Frame) {
        let mut local = path.root;
        if !path.selectors.is_empty() {
            local = frame.add(frame.read(path).ty, mode).0;
            self.parts.push((path.clone(), local));
        }
        frame.locals[local.0 as usize].mode = mode;
        self.passed.push((local, argument));
    }

    /// Makes a value of the parent's available in the function.
    pub fn pass(&mut self, value: &Expr, frame: &mut Frame) -> Expr {
        if matches!(value.kind, ExprKind::Integer(_)) {
            return value.clone();
        }
        let (local, read) = frame.add(value.ty, Mode::Immutable);
        self.passed.push((local, Argument::Value(value.clone())));
        read
    }

    pub fn given_by_runtime(&self) -> [Expr; 3] {
        self.given_by_runtime.clone().map(|(_, read)| read)
    }

    pub fn arguments(&self) -> impl Iterator<Item = Argument> {
        self.passed.iter().map(|(_, argument)| argument.clone())
    }

    /// Sets the variables that are literals.
    pub fn prologue(&self) -> Vec<Expr> {
        self.prologue.clone()
    }

    /// Puts parameters in place of the parts that they stand for.
    pub fn substitute(&self, body: &mut Expr, uses: &Uses) {
        for_each_expr(body, &mut |expr| {
            let path = uses.path(expr);
            if let Some((_, local)) = self.parts.iter().find(|(it, _)| Some(it) == path.as_ref()) {
                expr.kind = ExprKind::Local(*local);
            } else if matches!(expr.kind, ExprKind::Alias(alias, _) if uses.is_outer(alias)) {
                expr.kind = ExprKind::Zero;
            }
            expr.for_each_part(&mut |part| {
                if let Part::Place(place) = part
                    && let Some(path) = uses.path_of_place(place)
                    && let Some((part, local)) =
                        self.parts.iter().find(|it| path.starts_with(&it.0))
                {
                    place.local = *local;
                    place.steps.drain(..part.selectors.len());
                }
            });
        });
    }

    /// Numbers the parameters first, and returns only the locals that the body uses.
    pub fn renumber(&self, body: &mut Expr, locals: &[Local]) -> Vec<Local> {
        let (mut kept, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut renumber = |local: &mut LocalId| {
            *local = *numbers.entry(*local).or_insert_with(|| {
                kept.push(locals[local.0 as usize].clone());
                LocalId(kept.len() as u32 - 1)
            });
        };
        let given = self.given_by_runtime.iter().map(|it| it.0);
        given.chain(self.passed.iter().map(|it| it.0)).for_each(|mut local| renumber(&mut local));
        for_each_expr(body, &mut |expr| expr.for_each_local(&mut renumber));
        kept
    }
}
