//! Replaces a record that is only ever read field by field with one local for each field. A tuple
//! made just to be taken apart, as in `match (a, b)`, then copies nothing.
//!
//! Assumes that the one `Let` of a local comes before all its uses. Runs before borrowing is
//! decided, since putting a value in a record counts as keeping it.

use super::Context;
use crate::mir::*;

pub fn split_records(function: &mut Function, &Context { shapes, .. }: &Context) {
    let usage = Usage::of(function);
    let mut used_whole = vec![false; function.locals.len()];
    for statement in &function.body {
        statement.kind.visit_places(|place, _| used_whole[place.local.0] |= place.path.is_empty());
    }
    let mut fields: Vec<Vec<Local>> = vec![Vec::new(); function.locals.len()];
    for mut statement in std::mem::take(&mut function.body) {
        statement.kind.visit_places_mut(|place| {
            if let Some(&Projection::Field { index, .. }) = place.path.first()
                && let Some(&field) = fields[place.local.0].get(index)
            {
                place.local = field;
                place.path.remove(0);
            }
        });
        let is_splittable = |local: Local| {
            usage.is_fixed(local) && !used_whole[local.0] && function.variable(local).name.is_none()
        };
        match statement.kind {
            StatementKind::Let(record, Rvalue::Aggregate(Aggregate::Record, parts))
                if is_splittable(record) =>
            {
                for part in parts {
                    let field = function.add_temporary(shapes.operand_type(function, &part));
                    fields[record.0].push(field);
                    let kind = StatementKind::Let(field, Rvalue::Use(part));
                    function.body.push(Statement { kind, span: statement.span });
                }
            }
            _ => function.body.push(statement),
        }
    }
}
