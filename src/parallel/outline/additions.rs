//! Turns each addition to an outer variable into a note in the log, and writes the code that reads
//! the notes back and makes the additions.

use std::mem;

use super::Frame;
use super::captures::Captures;
use super::partial::{Combiner, Partial};
use crate::parallel::path::{Path, Selector};
use crate::parallel::plan::Plan;
use crate::parallel::uses::{Addition, Uses};
use crate::parallel::{Verbs, for_each_expr};
use crate::tree::{Argument, Expr, ExprKind, Intrinsic, LocalId, Mode, Relation, node};
use crate::types::Type;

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
        self.partials
            .iter()
            .any(|partial| matches!(partial.combiner, Combiner::ByKey | Combiner::ByIndex))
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
            let mut combiners = own()
                .map(|(_, path, expr)| Combiner::of(expr, path, sum, self.traps_overflow, frame));
            match combiners.next().flatten().filter(|&first| combiners.all(|it| it == Some(first)))
            {
                Some(combiner) => {
                    let sample = own().next().expect("it has a combiner").2.clone();
                    self.partials.push(Partial::new(sum, combiner, sample, captures, frame));
                    kinds += 1 + if combiner == Combiner::ByIndex { own().count() } else { 0 };
                }
                None => kinds += own().count(),
            }
        }
        self.is_tagged = kinds > 1;
        for_each_expr(body, &mut |expr| {
            let Some((sum, _)) = target_of(expr) else { return };
            match self.partials.iter().find(|partial| partial.sum == *sum).cloned() {
                Some(partial) if partial.combiner == Combiner::ByIndex => {
                    *expr = self.count_or_defer(expr.clone(), &partial, uses, frame);
                }
                Some(partial) => partial.take_over(expr, uses),
                None => *expr = self.defer(expr.clone(), sum, frame),
            }
        });
    }

    /// Adds to an element of a partial array if it has that element. Otherwise the addition is noted
    /// as any other, so an index out of range faults in its turn.
    fn count_or_defer(
        &mut self,
        mut addition: Expr,
        partial: &Partial,
        uses: &Uses,
        frame: &mut Frame,
    ) -> Expr {
        let (mut code, span) = (Vec::new(), addition.span);
        let hold = |input: &mut Expr| {
            *input = frame.hold(input.clone(), &mut code);
            input.clone()
        };
        let inputs: Vec<Expr> = self.inputs(&mut addition, &partial.sum).map(hold).collect();
        let [index, length] = [inputs[0].clone(), node::length(partial.read())]
            .map(|it| node::scalar_as(it, Type::UINT));
        let deferred = self.defer(addition.clone(), &partial.sum, frame);
        partial.take_over(&mut addition, uses);
        let fits = node::compare(index, Relation::Less, length);
        node::after(code, node::choose(fits, addition, deferred, Type::VOID, span))
    }

    /// The inputs of an addition that differ between iterations.
    fn inputs<'e>(
        &self,
        addition: &'e mut Expr,
        sum: &Path,
    ) -> impl Iterator<Item = &'e mut Expr> + use<'e> {
        let fixed = sum.selectors.iter().filter(|it| matches!(it, Selector::Element(_))).count();
        Addition::of(addition, self.verbs).into_iter().flat_map(Addition::inputs).skip(fixed)
    }

    /// Returns what notes an addition in place of making it.
    fn defer(&mut self, mut addition: Expr, sum: &Path, frame: &mut Frame) -> Expr {
        let (mut values, mut locals) = (Vec::new(), Vec::new());
        for input in self.inputs(&mut addition, sum) {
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
            let result = partial.read();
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
