//! Borrows variables that only ever hold parts of what the function borrows, such as `node` in
//! `while let n = node { node = n.next; }`. Walking a borrowed structure then counts nothing.
//!
//! Assumes that what is lent stays alive and unchanged for the whole call, so this runs before arrays
//! go on the stack. For captures that holds because a caller keeps the function value that it calls.

use super::Context;
use crate::mir::*;

pub fn borrow_cursors(function: &mut Function, &Context { shapes, .. }: &Context) {
    let is_cursor = find_cursors(function, shapes);
    for statement in &mut function.body {
        if let StatementKind::Let(local, rvalue) = &mut statement.kind
            && let Rvalue::Use(value) = rvalue
            && is_cursor[local.0]
        {
            function.locals[local.0].holding = Holding::Borrowed;
            *rvalue = Rvalue::Borrow(value.clone());
        }
    }
}

/// Starts from every candidate, and drops those that take a value from anything that is not one.
pub fn find_cursors(function: &Function, shapes: &Shapes) -> Vec<bool> {
    let usage = Usage::of(function);
    let is_candidate = |(index, variable): (usize, &Variable)| {
        index >= function.parameter_count
            && variable.holding == Holding::Owned
            && shapes.is_counted(variable.ty)
            && !usage.is_changed_in_place(Local(index))
    };
    let mut is_cursor: Vec<bool> = function.locals.iter().enumerate().map(is_candidate).collect();
    let mut copies: Vec<Vec<Local>> = vec![Vec::new(); function.locals.len()];
    let mut owners = Vec::new();
    for statement in &function.body {
        let StatementKind::Let(local, rvalue) = &statement.kind else { continue };
        match rvalue {
            Rvalue::Use(Operand::Copy(place)) if is_cursor[place.local.0] => {
                copies[place.local.0].push(*local)
            }
            Rvalue::Use(Operand::Copy(place))
                if function.variable(place.local).holding.is_lent() => {}
            Rvalue::Use(Operand::Constant(_)) => {}
            _ => owners.push(*local),
        }
    }
    while let Some(owner) = owners.pop() {
        if std::mem::take(&mut is_cursor[owner.0]) {
            owners.append(&mut copies[owner.0]);
        }
    }
    is_cursor
}
