//! Puts small arrays of fixed length in the stack frame when nothing keeps or resizes them.
//!
//! Locals that are assigned to one another form a family, and go together or not at all. Each gets a
//! buffer of its own, so an assignment between them copies the elements.
//!
//! Assumes that a borrowed argument is never kept by its callee, and that a local which only ever
//! holds a literal is already borrowed.

use petgraph::unionfind::UnionFind;

use super::Context;
use crate::mir::visit::Access;
use crate::mir::*;

const MOST_SCALARS: usize = 64;
const MOST_RECORDS: usize = 8;
/// Copying more elements than this would cost more than sharing a buffer on the heap.
const MOST_COPIED: usize = 16;

/// What is known of the length of every array that a family holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Length {
    Unseen,
    Always(usize),
    /// It varies, or the family needs the heap for another reason.
    Unfit,
}

pub fn place_arrays_on_stack(function: &mut Function, &Context { shapes, .. }: &Context) {
    let lengths = stack_lengths(function, shapes);
    let Function { body, locals, .. } = function;
    for statement in body.iter_mut() {
        if let StatementKind::Let(local, rvalue) = &mut statement.kind
            && let Length::Always(length) = lengths[local.0]
        {
            *rvalue = Rvalue::StackArray(elements(rvalue, length));
            locals[local.0].holding = Holding::Borrowed;
        }
    }
    body.retain(|statement| match &statement.kind {
        StatementKind::MakeUnique(place) => locals[place.local.0].holding != Holding::Borrowed,
        _ => true,
    });
}

/// The length of each local's family.
fn stack_lengths(function: &Function, shapes: &Shapes) -> Vec<Length> {
    let count = function.locals.len();
    let mut limits: Vec<_> = (0..count).map(|i| size_limit(function, shapes, Local(i))).collect();
    let mut families = UnionFind::new(count);
    for (target, source) in function.body.iter().filter_map(|s| assignment(&s.kind)) {
        families.union(target.0, source.0);
        limits[target.0] = limits[target.0].min(Some(MOST_COPIED));
    }
    let families = families.into_labeling();
    let mut lengths = observed_lengths(function, &families);
    for (&family, limit) in families.iter().zip(limits) {
        if !matches!(lengths[family], Length::Always(length) if Some(length) <= limit) {
            lengths[family] = Length::Unfit;
        }
    }
    families.iter().map(|&family| lengths[family]).collect()
}

/// The most elements that the local may have on the stack, if it can go there at all.
fn size_limit(function: &Function, shapes: &Shapes, local: Local) -> Option<usize> {
    let variable = function.variable(local);
    let element = shapes.types.element(variable.ty)?;
    let is_ours = local.0 >= function.parameter_count && variable.holding == Holding::Owned;
    let limit = if element.is_scalar() { MOST_SCALARS } else { MOST_RECORDS };
    (is_ours && !shapes.is_counted(element)).then_some(limit)
}

/// Indexed by family.
fn observed_lengths(function: &Function, families: &[usize]) -> Vec<Length> {
    let mut lengths = vec![Length::Unseen; families.len()];
    let others = function.body.iter().filter(|statement| assignment(&statement.kind).is_none());
    for statement in others {
        statement.kind.visit_places(|place, access| {
            if place.path.is_empty() && (access == Access::Consume || access.changes_value()) {
                lengths[families[place.local.0]] = Length::Unfit;
            }
        });
        if let StatementKind::Let(local, rvalue) = &statement.kind {
            let known = &mut lengths[families[local.0]];
            *known = match new_length(rvalue).map(Length::Always) {
                Some(length) if [Length::Unseen, length].contains(known) => length,
                _ => Length::Unfit,
            };
        }
    }
    lengths
}

/// The target and the source, if the statement gives one local the whole value of another.
fn assignment(statement: &StatementKind) -> Option<(Local, Local)> {
    match statement {
        StatementKind::Let(target, Rvalue::Use(source)) => Some((*target, source.as_local()?)),
        _ => None,
    }
}

fn new_length(rvalue: &Rvalue) -> Option<usize> {
    match rvalue {
        Rvalue::Aggregate(Aggregate::Array, parts) => Some(parts.len()),
        Rvalue::Filled(length, _) => usize::try_from(length.as_integer()?).ok(),
        Rvalue::Use(Operand::Constant(Constant::Aggregate(_, Aggregate::Array, parts))) => {
            Some(parts.len())
        }
        _ => None,
    }
}

fn elements(rvalue: &Rvalue, length: usize) -> Vec<Operand> {
    match rvalue {
        Rvalue::Aggregate(_, parts) => parts.clone(),
        Rvalue::Filled(_, value) => vec![value.clone(); length],
        Rvalue::Use(Operand::Constant(Constant::Aggregate(_, _, parts))) => {
            parts.iter().cloned().map(Operand::Constant).collect()
        }
        Rvalue::Use(Operand::Copy(source) | Operand::Move(source)) => (0..length as i64)
            .map(|index| source.clone().project(Projection::Element(Index::Constant(index))))
            .map(Operand::Copy)
            .collect(),
        _ => unreachable!("`observed_lengths` finds any other value unfit"),
    }
}
