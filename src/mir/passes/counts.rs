//! Places every `Retain` and `Release`, keeping one rule: an owned local holds a count exactly
//! while it is live. So its last use moves it, and it is released as soon as it is dead.
//!
//! Assumes that only scalars decide branches, and that no later pass moves or copies a value. Nothing
//! is released after a call that never returns.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::mir::liveness::{self, Liveness, Locals};
use crate::mir::visit::Access;
use crate::mir::*;
use crate::types::Type;

pub fn place_counts(program: &mut Program) {
    program.functions.iter_mut().for_each(|function| count_function(function, &program.shapes));
    program.has_counts = true;
}

fn count_function(function: &mut Function, shapes: &Shapes) {
    name_departing_parts(function, shapes);
    let mut body = std::mem::take(&mut function.body);
    let mut counter = Counter::new(function, shapes, &body);
    let mut live = Locals::new();
    for (position, statement) in body.iter_mut().enumerate().rev() {
        counter.visit(position, &mut statement.kind, &mut live);
    }
    let entry = counter.at_entry(&live);
    let Counter { mut before, mut after, .. } = counter;
    let first_span = body[0].span;
    function.body.extend(entry.into_iter().map(|kind| Statement { kind, span: first_span }));
    for (position, Statement { kind, span }) in body.into_iter().enumerate() {
        let (before, after) = (before.remove(&position), after.remove(&position));
        let kinds = before.into_iter().flatten().chain([kind]).chain(after.into_iter().flatten());
        function.body.extend(kinds.map(|kind| Statement { kind, span }));
    }
}

/// Copies a part out before a call or return consumes it, so that its owner can be released first.
/// The callee then finds the part unique.
fn name_departing_parts(function: &mut Function, shapes: &Shapes) {
    let counted = liveness::counted_locals(function, shapes);
    for mut statement in std::mem::take(&mut function.body) {
        if matches!(
            statement.kind,
            StatementKind::Return(_) | StatementKind::Let(_, Rvalue::Call(..))
        ) {
            statement.kind.visit_operands_mut(|operand, access| {
                let is_part = |place: &Place| counted[place.local.0] && !place.path.is_empty();
                if access == Access::Consume && operand.place().is_some_and(is_part) {
                    let part = function.add_temporary(shapes.operand_type(function, operand));
                    let copy = Rvalue::Use(std::mem::replace(operand, part.into()));
                    function.body.push(Statement {
                        kind: StatementKind::Let(part, copy),
                        span: statement.span,
                    });
                }
            });
        }
        function.body.push(statement);
    }
}

struct Counter<'a> {
    function: &'a mut Function,
    shapes: &'a Shapes,
    liveness: Liveness,
    /// The position of each label that only one branch leads to.
    private_labels: FxHashMap<Label, usize>,
    before: FxHashMap<usize, Vec<StatementKind>>,
    after: FxHashMap<usize, Vec<StatementKind>>,
}

fn release(local: Local) -> StatementKind {
    StatementKind::Release(local.into())
}

impl<'a> Counter<'a> {
    fn new(function: &'a mut Function, shapes: &'a Shapes, body: &[Statement]) -> Counter<'a> {
        let liveness =
            Liveness::of(liveness::counted_locals(function, shapes), body, function.labels.len());
        let private_labels = private_labels(body, function.labels.len());
        let (before, after) = Default::default();
        Counter { function, shapes, liveness, private_labels, before, after }
    }

    /// `live` holds what is live after the statement, and is left as what is live before it.
    fn visit(&mut self, position: usize, statement: &mut StatementKind, live: &mut Locals) {
        if !statement.falls_through() {
            live.clear();
        }
        if let StatementKind::Branch { .. } = statement {
            self.liveness.step_back(statement, live);
            return self.release_on_edges(position, statement, live);
        }
        let (before, after) = self.counts_around(statement, live);
        for (edits, statements) in [(&mut self.before, before), (&mut self.after, after)] {
            if !statements.is_empty() {
                edits.insert(position, statements);
            }
        }
        self.liveness.step_back(statement, live);
    }

    fn counts_around(
        &self,
        statement: &mut StatementKind,
        live_after: &Locals,
    ) -> (Vec<StatementKind>, Vec<StatementKind>) {
        let mut dying = self.dying_locals(statement, live_after);
        let mut before = Vec::new();
        statement.visit_operands_mut(|operand, access| {
            let Operand::Copy(place) = operand else { return };
            if access != Access::Consume || !self.is_counted(place) {
                return;
            }
            if place.path.is_empty() && dying.get(&place.local) == Some(&1) {
                dying.remove(&place.local);
                *operand = Operand::Move(place.clone());
            } else {
                before.push(StatementKind::Retain(place.clone()));
            }
        });
        if let StatementKind::Store(place, _) = statement
            && self.is_counted(place)
        {
            before.push(StatementKind::Release(place.clone()));
        }
        let unused = statement
            .defined()
            .filter(|local| self.liveness.tracks(*local) && !live_after.contains(local));
        let returns =
            statement.defined().is_none_or(|local| self.function.variable(local).ty != Type::NEVER);
        let after = dying.into_keys().chain(unused).filter(|_| returns).map(release).collect();
        (before, after)
    }

    /// The counted locals that this statement is the last to use, and how often it mentions each.
    fn dying_locals(
        &self,
        statement: &StatementKind,
        live_after: &Locals,
    ) -> BTreeMap<Local, usize> {
        let mut dying = BTreeMap::new();
        statement.visit_places(|place, _| {
            if self.liveness.tracks(place.local) && !live_after.contains(&place.local) {
                *dying.entry(place.local).or_default() += 1;
            }
        });
        dying
    }

    fn is_counted(&self, place: &Place) -> bool {
        self.shapes.is_counted(self.shapes.place_type(self.function, place))
    }

    /// Releases, on the way to each target, what only the other target needs.
    fn release_on_edges(&mut self, position: usize, branch: &mut StatementKind, live: &Locals) {
        for target in branch.targets() {
            let needed = self.liveness.at(target);
            let dead = live.iter().filter(|local| needed.binary_search(local).is_err());
            let releases: Vec<StatementKind> = dead.copied().map(release).collect();
            if releases.is_empty() {
                continue;
            }
            if let Some(&label_position) = self.private_labels.get(&target) {
                self.after.insert(label_position, releases);
                continue;
            }
            let edge = self.function.add_label("release");
            branch.map_labels(|label| if label == target { edge } else { label });
            let block = self.after.entry(position).or_default();
            block.push(StatementKind::Label(edge));
            block.extend(releases);
            block.push(StatementKind::Jump(target));
        }
    }

    /// Releases unused parameters. A local can be live here only on paths that never run, such as
    /// the one that skips its declaration; it starts vacant.
    fn at_entry(&self, live: &Locals) -> Vec<StatementKind> {
        let count = self.function.parameter_count;
        let unused =
            (0..count).map(Local).filter(|l| self.liveness.tracks(*l) && !live.contains(l));
        let vacant = live.range(Local(count)..).map(|&local| {
            let value = Constant::Vacant(self.function.variable(local).ty);
            StatementKind::Let(local, Rvalue::Use(Operand::Constant(value)))
        });
        unused.map(release).chain(vacant).collect()
    }
}

fn private_labels(body: &[Statement], label_count: usize) -> FxHashMap<Label, usize> {
    let mut jumps = vec![0; label_count];
    body.iter()
        .flat_map(|statement| statement.kind.targets())
        .for_each(|label| jumps[label.0] += 1);
    let is_private = |position: usize| {
        let label = body[position].kind.label()?;
        (jumps[label.0] == 1 && !body[position - 1].kind.falls_through())
            .then_some((label, position))
    };
    (1..body.len()).filter_map(is_private).collect()
}
