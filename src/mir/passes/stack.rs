//! Puts small arrays of fixed length in the stack frame when nothing keeps or resizes them.
//!
//! Assumes that a borrowed argument is never kept by its callee.

use crate::mir::visit::Access;
use crate::mir::*;

const MOST_SCALARS: usize = 64;
const MOST_RECORDS: usize = 8;

pub fn place_arrays_on_stack(function: &mut Function, shapes: &Shapes) {
    let usage = Usage::of(function);
    let escaping = escaping_locals(function);
    let Function { body, locals, .. } = function;
    for statement in body.iter_mut() {
        let StatementKind::Let(local, rvalue) = &mut statement.kind else { continue };
        let variable = &mut locals[local.0];
        let Some(element) = shapes.types.element(variable.ty) else { continue };
        let limit = if element.is_scalar() { MOST_SCALARS } else { MOST_RECORDS };
        if variable.holding == Holding::Owned
            && usage.is_set_once(*local)
            && !escaping[local.0]
            && !shapes.is_counted(element)
            && let Some(elements) = elements(rvalue, limit, !usage.is_fixed(*local))
        {
            *rvalue = Rvalue::StackArray(elements);
            variable.holding = Holding::Borrowed;
        }
    }
    body.retain(|statement| match &statement.kind {
        StatementKind::MakeUnique(place) => locals[place.local.0].holding != Holding::Borrowed,
        _ => true,
    });
}

fn escaping_locals(function: &Function) -> Vec<bool> {
    let mut escaping = vec![false; function.locals.len()];
    for statement in &function.body {
        statement.kind.visit_places(|place, access| {
            let whole = place.path.is_empty();
            escaping[place.local.0] |= whole && matches!(access, Access::Consume | Access::Modify);
        });
    }
    escaping
}

/// The elements of a new array of at most `limit`. A literal is best left static unless `written`.
fn elements(rvalue: &Rvalue, limit: usize, written: bool) -> Option<Vec<Operand>> {
    match rvalue {
        Rvalue::Aggregate(Aggregate::Array, parts) if parts.len() <= limit => Some(parts.clone()),
        Rvalue::Filled(length, value) => {
            let length = usize::try_from(length.as_integer()?).ok().filter(|&n| n <= limit)?;
            Some(vec![value.clone(); length])
        }
        Rvalue::Use(Operand::Constant(Constant::Aggregate(_, Aggregate::Array, parts)))
            if written && parts.len() <= limit =>
        {
            Some(parts.iter().cloned().map(Operand::Constant).collect())
        }
        _ => None,
    }
}
