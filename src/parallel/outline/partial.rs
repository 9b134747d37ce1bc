//! Where the grouping of additions cannot matter, as for integers that wrap, a chunk first combines
//! its own in a *partial* result, and notes only that.

use super::Frame;
use super::captures::Captures;
use super::range::wrapping;
use crate::parallel::path::{Path, Selector};
use crate::parallel::uses::{Addition, Uses};
use crate::parallel::{Verbs, for_each_expr};
use crate::tree::{
    Callee, Expr, ExprKind, FunctionId, LocalId, Mode, Part, Primitive, Relation, Update, node,
};
use crate::types::{Type, map};

/// In elements. Even a chunk of one iteration can afford a partial array of this length.
const SHORT_ARRAY: u64 = 512;

/// An operation whose uses can be grouped in any way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Combiner {
    Primitive(Primitive),
    /// An instance of `min` or `max`.
    Extreme(FunctionId),
    /// `+` on the values of a map, whose keys then keep the order of their first use.
    ByKey,
    /// `+` on the elements of an array, as in a histogram.
    ByIndex,
}

#[derive(Clone)]
pub struct Partial {
    pub sum: Path,
    pub combiner: Combiner,
    pub local: LocalId,
    pub initial: Expr,
    /// One of the additions, as it was written.
    sample: Expr,
}

impl Combiner {
    /// For an addition to `target`, which is the variable `sum` or a part of it.
    pub fn of(
        addition: &Expr,
        target: &Path,
        sum: &Path,
        traps_overflow: bool,
        frame: &Frame,
    ) -> Option<Combiner> {
        let update = match &addition.kind {
            ExprKind::Update(update) => primitive(update, traps_overflow),
            _ => None,
        };
        match (&addition.kind, update, &target.selectors[sum.selectors.len()..]) {
            (_, Some(primitive), []) => Some(Combiner::Primitive(primitive)),
            (_, Some(Primitive::Add), [Selector::Entry]) => Some(Combiner::ByKey),
            (_, Some(Primitive::Add), [Selector::Element(_)]) => Some(Combiner::ByIndex),
            // Floats are left out, because equal ones such as 0 and -0 can be told apart.
            (ExprKind::Assign(_, values), _, []) if frame.read(sum).ty.is_integer() => {
                match values[0].kind {
                    ExprKind::Call(Callee::Function(id), _) => Some(Combiner::Extreme(id)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// What combines two partial results of this update, if anything does.
fn primitive(update: &Update, traps_overflow: bool) -> Option<Primitive> {
    use Primitive::{Add, And, Multiply, Or, Subtract, Xor};
    let ExprKind::Binary(primitive, left, right) = &update.result.kind else { return None };
    let reads = |expr: &Expr, wanted| matches!(expr.kind, ExprKind::Local(it) if it == wanted);
    let is_operand = match &right.kind {
        ExprKind::Integer(_) => true,
        ExprKind::Convert(narrow) => reads(narrow, update.right),
        _ => reads(right, update.right),
    };
    let wraps = !(traps_overflow && left.ty.can_trap());
    match primitive {
        _ if !(is_operand && reads(left, update.left) && left.ty.is_integer()) => None,
        Add | Subtract if wraps => Some(Add),
        Multiply if wraps => Some(Multiply),
        And | Or | Xor => Some(*primitive),
        _ => None,
    }
}

impl Partial {
    pub fn new(
        sum: &Path,
        combiner: Combiner,
        sample: Expr,
        captures: &mut Captures,
        frame: &mut Frame,
    ) -> Partial {
        let before = frame.read(sum);
        let (local, _) = frame.add(before.ty, Mode::Mutable);
        let initial = match combiner {
            // To combine a value with itself changes nothing here.
            Combiner::Extreme(_) | Combiner::Primitive(Primitive::And) => {
                captures.pass(&before, frame)
            }
            Combiner::Primitive(Primitive::Multiply) => node::integer(1, before.ty, frame.span),
            Combiner::ByIndex => zeros_like(before, captures, frame),
            _ => node::zero(before.ty, frame.span),
        };
        Partial { sum: sum.clone(), combiner, local, initial, sample }
    }

    pub fn read(&self) -> Expr {
        node::local(self.local, self.initial.ty, self.initial.span)
    }

    /// Makes an addition go to the partial result.
    pub fn take_over(&self, addition: &mut Expr, uses: &Uses) {
        addition.for_each_part(&mut |part| match part {
            Part::Place(target) => {
                target.local = self.local;
                target.steps.drain(..self.sum.selectors.len());
            }
            Part::Value(value) => for_each_expr(value, &mut |read| {
                if uses.path(read).as_ref() == Some(&self.sum)
                    && matches!(self.combiner, Combiner::Extreme(_))
                {
                    read.kind = ExprKind::Local(self.local);
                }
            }),
        });
    }

    /// Adds a chunk's result to the variable.
    pub fn merge(&self, noted: Expr, verbs: &Verbs, frame: &mut Frame) -> Expr {
        let mut merge = self.sample.clone();
        let ExprKind::Update(update) = &mut merge.kind else {
            *Addition::of(&mut merge, verbs).expect("it is an addition").operand = noted;
            return merge;
        };
        let (span, types) = (frame.span, frame.types);
        let field = |record: &Expr, index: usize| {
            node::field(record.clone(), index, types.fields(record.ty)[index].ty, span)
        };
        let parts = match self.combiner {
            Combiner::Primitive(primitive) => {
                combine(update, primitive, noted, frame);
                return merge;
            }
            // Nothing was removed from the map, so every entry is live.
            Combiner::ByKey => field(&noted, map::ENTRIES),
            _ => noted,
        };
        let (counter, position) = frame.add(Type::INT, Mode::Immutable);
        let (local, part) =
            frame.add(types.element(parts.ty).expect("it is an array"), Mode::Immutable);
        let (subscript, amount) = match self.combiner {
            Combiner::ByKey => (field(&part, map::ENTRY_KEY), field(&part, map::ENTRY_VALUE)),
            _ => (position, part),
        };
        *update.target.subscripts().last().expect("it has a key or an index") = subscript;
        combine(update, Primitive::Add, amount, frame);
        node::for_each(Some(counter), local, parts, merge)
    }
}

/// As many zeros as an array has elements, or none if that would be too many for a chunk to repay.
fn zeros_like(array: Expr, captures: &mut Captures, frame: &mut Frame) -> Expr {
    let (ty, span, [from, to, _]) = (array.ty, frame.span, captures.given_by_runtime());
    let length = captures.pass(&node::length(array), frame);
    let most = wrapping(
        &wrapping(&to, Primitive::Subtract, &from),
        Primitive::Add,
        &frame.uint(SHORT_ARRAY),
    );
    let is_repaid =
        node::compare(node::scalar_as(length.clone(), Type::UINT), Relation::LessOrEqual, most);
    let zeros = node::expr(ExprKind::NewArray(vec![length]), ty, span);
    node::choose(is_repaid, zeros, node::zero(ty, span), ty, span)
}

/// Makes an update apply this primitive to its target and this operand.
fn combine(update: &mut Update, primitive: Primitive, operand: Expr, frame: &mut Frame) {
    let [(left, old), (right, more)] = [(); 2].map(|()| frame.add(operand.ty, Mode::Immutable));
    update.result =
        node::expr(ExprKind::Binary(primitive, old.into(), more.into()), operand.ty, frame.span);
    (update.operand, update.left, update.right) = (operand, left, right);
}
