//! Turns each addition to an outer variable into a note in the log, and writes the code that reads
//! the notes back and makes the additions.
//!
//! Where the grouping of additions cannot matter, as for integers that wrap, a chunk first combines
//! its own in a *partial* result, and notes only that.

use std::mem;

use super::Frame;
use super::captures::Captures;
use crate::parallel::path::{Path, Selector};
use crate::parallel::plan::Plan;
use crate::parallel::uses::{Addition, Uses};
use crate::parallel::{Verbs, for_each_expr};
use crate::tree::{
    Argument, Callee, Expr, ExprKind, FunctionId, Intrinsic, LocalId, Mode, Part, Primitive,
    Relation, Step, Update, node,
};
use crate::types::{Type, map};

/// An operation whose uses can be grouped in any way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Combiner {
    Primitive(Primitive),
    /// An instance of `min` or `max`.
    Extreme(FunctionId),
    /// `+` on the values of a map, whose keys then keep the order of their first use.
    ByKey,
}

struct Partial {
    sum: Path,
    combiner: Combiner,
    local: LocalId,
    initial: Expr,
    /// One of the additions, as it was written.
    sample: Expr,
}

pub struct Deferral<'p> {
    log: Expr,
    verbs: &'p Verbs,
    traps_overflow: bool,
    partials: Vec<Partial>,
    /// Each kind of note starts with its position here, unless there is only one.
    is_tagged: bool,
    /// For each kind of note, the locals to read it into, and what to do then.
    replays: Vec<(Vec<LocalId>, Expr)>,
}

impl<'p> Deferral<'p> {
    pub fn new(log: Expr, verbs: &'p Verbs, traps_overflow: bool) -> Deferral<'p> {
        let (partials, is_tagged, replays) = Default::default();
        Deferral { log, verbs, traps_overflow, partials, is_tagged, replays }
    }

    pub fn gathers(&self) -> bool {
        self.partials.iter().any(|partial| partial.combiner == Combiner::ByKey)
    }

    pub fn defer_all(
        &mut self,
        body: &mut Expr,
        (uses, plan): (&Uses, &Plan),
        captures: &mut Captures,
        frame: &mut Frame,
    ) {
        let verbs = self.verbs;
        let target_of = |expr: &mut Expr| {
            let path = uses.path_of_place(Addition::of(expr, verbs)?.target)?;
            Some((plan.sums.iter().find(|sum| path.starts_with(sum))?, path))
        };
        let mut additions = Vec::new();
        for_each_expr(body, &mut |expr| {
            additions.extend(target_of(expr).map(|(sum, path)| (sum, path, expr.clone())));
        });
        let mut kinds = 0;
        for sum in &plan.sums {
            let own = || additions.iter().filter(|it| it.0 == sum);
            let mut combiners = own().map(|(_, path, expr)| self.combiner(sum, path, expr, frame));
            match combiners.next().flatten().filter(|&first| combiners.all(|it| it == Some(first)))
            {
                Some(combiner) => {
                    let sample = own().next().expect("it has a combiner").2.clone();
                    self.add_partial(sum, combiner, sample, captures, frame);
                    kinds += 1;
                }
                None => kinds += own().count(),
            }
        }
        self.is_tagged = kinds > 1;
        for_each_expr(body, &mut |expr| {
            let Some((sum, _)) = target_of(expr) else { return };
            match self.partials.iter().find(|partial| partial.sum == *sum) {
                Some(partial) => partial.take_over(expr, uses),
                None => *expr = self.defer(expr.clone(), sum, frame),
            }
        });
    }

    fn combiner(&self, sum: &Path, target: &Path, expr: &Expr, frame: &Frame) -> Option<Combiner> {
        match (&expr.kind, &target.selectors[sum.selectors.len()..]) {
            (ExprKind::Update(update), []) => self.primitive(update).map(Combiner::Primitive),
            (ExprKind::Update(update), [Selector::Entry]) => {
                (self.primitive(update)? == Primitive::Add).then_some(Combiner::ByKey)
            }
            // Floats are left out, because equal ones such as 0 and -0 can be told apart.
            (ExprKind::Assign(_, values), []) if frame.read(sum).ty.is_integer() => {
                match values[0].kind {
                    ExprKind::Call(Callee::Function(id), _) => Some(Combiner::Extreme(id)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// What combines two partial results of this update, if anything does.
    fn primitive(&self, update: &Update) -> Option<Primitive> {
        use Primitive::{Add, And, Multiply, Or, Subtract, Xor};
        let ExprKind::Binary(primitive, left, right) = &update.result.kind else { return None };
        let reads = |expr: &Expr, wanted| matches!(expr.kind, ExprKind::Local(it) if it == wanted);
        let is_operand = match &right.kind {
            ExprKind::Integer(_) => true,
            ExprKind::Convert(narrow) => reads(narrow, update.right),
            _ => reads(right, update.right),
        };
        let wraps = !(self.traps_overflow && left.ty.can_trap());
        match primitive {
            _ if !(is_operand && reads(left, update.left) && left.ty.is_integer()) => None,
            Add | Subtract if wraps => Some(Add),
            Multiply if wraps => Some(Multiply),
            And | Or | Xor => Some(*primitive),
            _ => None,
        }
    }

    fn add_partial(
        &mut self,
        sum: &Path,
        combiner: Combiner,
        sample: Expr,
        captures: &mut Captures,
        frame: &mut Frame,
    ) {
        let before = frame.read(sum);
        let (local, _) = frame.add(before.ty, Mode::Mutable);
        let initial = match combiner {
            // To combine a value with itself changes nothing here.
            Combiner::Extreme(_) | Combiner::Primitive(Primitive::And) => {
                captures.pass(&before, frame)
            }
            Combiner::Primitive(Primitive::Multiply) => node::integer(1, before.ty, frame.span),
            _ => node::zero(before.ty, frame.span),
        };
        self.partials.push(Partial { sum: sum.clone(), combiner, local, initial, sample });
    }

    /// Returns what notes an addition in place of making it.
    fn defer(&mut self, mut addition: Expr, sum: &Path, frame: &mut Frame) -> Expr {
        let (mut values, mut locals) = (Vec::new(), Vec::new());
        let fixed = sum.selectors.iter().filter(|it| matches!(it, Selector::Element(_))).count();
        let inputs = Addition::of(&mut addition, self.verbs).into_iter().flat_map(Addition::inputs);
        for input in inputs.skip(fixed) {
            let (local, read) = frame.add(input.ty, Mode::Immutable);
            values.push(mem::replace(input, Expr { span: input.span, ..read }));
            locals.push(local);
        }
        self.note(values, locals, addition)
    }

    fn note(&mut self, values: Vec<Expr>, locals: Vec<LocalId>, replay: Expr) -> Expr {
        let span = replay.span;
        let tag =
            self.is_tagged.then(|| node::integer(self.replays.len() as u64, Type::UINT, span));
        self.replays.push((locals, replay));
        let arguments = [self.log.clone()].into_iter().chain(tag).chain(values);
        node::intrinsic(
            Intrinsic::Defer,
            arguments.map(Argument::Value).collect(),
            Type::VOID,
            span,
        )
    }

    /// Returns the code that runs a chunk, and the code that replays the notes between two addresses.
    pub fn finish(mut self, chunk: Expr, addresses: [Expr; 2], frame: &mut Frame) -> (Expr, Expr) {
        let (span, partials) = (frame.span, mem::take(&mut self.partials));
        let starts = partials.iter().map(|it| node::bind(it.local, it.initial.clone(), span));
        let mut run: Vec<Expr> = starts.chain([chunk]).collect();
        for partial in &partials {
            let (local, noted) = frame.add(partial.initial.ty, Mode::Immutable);
            let result = node::local(partial.local, noted.ty, span);
            run.push(self.note(vec![result], vec![local], partial.merge(noted, self.verbs, frame)));
        }
        (node::block(run, Type::VOID, span), self.replay(addresses, frame))
    }

    fn replay(self, [from, to]: [Expr; 2], frame: &mut Frame) -> Expr {
        let span = frame.span;
        let (cursor, position) = frame.add(Type::UINT, Mode::Mutable);
        let (tag, kind) = frame.add(Type::UINT, Mode::Immutable);
        let recall = |local: LocalId| {
            let (ty, cursor) = (frame.locals[local.0 as usize].ty, node::whole(cursor, span));
            node::bind(
                local,
                node::intrinsic(Intrinsic::Recall, vec![Argument::InOut(cursor)], ty, span),
                span,
            )
        };
        let branch = |((locals, replay), number): ((Vec<LocalId>, Expr), u64)| {
            let code = locals.into_iter().map(recall).chain([replay]).collect();
            let is_this = node::compare(kind.clone(), Relation::Equal, frame.uint(number));
            (is_this, node::block(code, Type::VOID, span))
        };
        let mut branches: Vec<_> = self.replays.into_iter().zip(0..).map(branch).collect();
        let Some((_, mut body)) = branches.pop() else { return node::nothing(span) };
        if self.is_tagged {
            let choice = node::expr(ExprKind::If(branches, body.into()), Type::VOID, span);
            body = node::after(vec![recall(tag)], choice);
        }
        let condition = node::compare(position, Relation::Less, to).into();
        let repeat = node::expr(ExprKind::While { condition, body: body.into() }, Type::VOID, span);
        node::after(vec![node::bind(cursor, from, span)], repeat)
    }
}

impl Partial {
    /// Makes an addition go to the partial result.
    fn take_over(&self, addition: &mut Expr, uses: &Uses) {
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
    fn merge(&self, noted: Expr, verbs: &Verbs, frame: &mut Frame) -> Expr {
        let mut merge = self.sample.clone();
        let ExprKind::Update(update) = &mut merge.kind else {
            *Addition::of(&mut merge, verbs).expect("it is an addition").operand = noted;
            return merge;
        };
        if let Combiner::Primitive(primitive) = self.combiner {
            combine(update, primitive, noted, frame);
            return merge;
        }
        let (span, types) = (frame.span, frame.types);
        let field = |record: &Expr, index: usize| {
            node::field(record.clone(), index, types.fields(record.ty)[index].ty, span)
        };
        // Nothing was removed from it, so every entry is live.
        let entries = field(&noted, map::ENTRIES);
        let (local, entry) =
            frame.add(types.element(entries.ty).expect("it is an array"), Mode::Immutable);
        if let Some(Step::Entry { key, .. }) = update.target.steps.last_mut() {
            *key = field(&entry, map::ENTRY_KEY);
        }
        combine(update, Primitive::Add, field(&entry, map::ENTRY_VALUE), frame);
        node::for_each(None, local, entries, merge)
    }
}

/// Makes an update apply this primitive to its target and this operand.
fn combine(update: &mut Update, primitive: Primitive, operand: Expr, frame: &mut Frame) {
    let [(left, old), (right, more)] = [(); 2].map(|()| frame.add(operand.ty, Mode::Immutable));
    update.result =
        node::expr(ExprKind::Binary(primitive, old.into(), more.into()), operand.ty, frame.span);
    (update.operand, update.left, update.right) = (operand, left, right);
}
