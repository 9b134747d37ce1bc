//! Copies only the fields of a record that are used. In `let e = xs[i]; xs[i].log.push(1); f(e.id);`
//! a whole copy would keep the log shared, and the push would copy it.
//!
//! Assumes that the one `Let` of a local comes before all its uses.

use rustc_hash::FxHashMap;

use super::Context;
use crate::mir::facts::Facts;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::tree::Origin;

pub fn trim_copies(function: &mut Function, &Context { shapes, options, .. }: &Context) {
    if options.debug && function.origin == Origin::User {
        return;
    }
    let used = used_fields(function, shapes);
    let mut fields: FxHashMap<(Local, usize), Local> = FxHashMap::default();
    for mut statement in std::mem::take(&mut function.body) {
        statement.kind.visit_places_mut(|place| {
            if let Some(&field) = first_field(place).and_then(|it| fields.get(&(place.local, it))) {
                place.local = field;
                place.path.remove(0);
            }
        });
        match &statement.kind {
            StatementKind::Let(copy, Rvalue::Use(Operand::Copy(source)))
                if used.contains_key(copy) =>
            {
                for &index in &used[copy] {
                    let field = field_variable(function, shapes, *copy, index);
                    fields.insert((*copy, index), field);
                    let part = source.clone().project(Projection::Field { index, boxed: false });
                    let kind = StatementKind::Let(field, Rvalue::Use(Operand::Copy(part)));
                    function.body.push(Statement { kind, span: statement.span });
                }
            }
            _ => function.body.push(statement),
        }
    }
}

fn first_field(place: &Place) -> Option<usize> {
    match place.path.first() {
        Some(&Projection::Field { index, boxed: false }) => Some(index),
        _ => None,
    }
}

fn field_variable(function: &mut Function, shapes: &Shapes, record: Local, index: usize) -> Local {
    let whole = function.variable(record).clone();
    let field = &shapes.types.fields(whole.ty)[index];
    let name = whole.name.as_ref().map(|name| format!("{name}.{}", field.name));
    function.add_local(Variable { name, ty: field.ty, ..whole })
}

/// For each copy that is worth trimming, the fields that are used.
fn used_fields(function: &Function, shapes: &Shapes) -> FxHashMap<Local, Vec<usize>> {
    let facts = Facts::of(function);
    let copies = (0..function.locals.len()).map(Local).filter(|&it| facts.original(it).is_some());
    let mut used: FxHashMap<Local, Vec<usize>> = copies.map(|copy| (copy, Vec::new())).collect();
    let mut last_write = vec![0; function.body.len()];
    for (position, statement) in function.body.iter().enumerate() {
        last_write[position] = last_write[position.saturating_sub(1)];
        statement.kind.visit_places(|place, access| {
            if matches!(access, Access::Modify | Access::Unshare) {
                last_write[position] = position;
            }
            match (first_field(place), used.get_mut(&place.local)) {
                (Some(index), Some(fields)) if !fields.contains(&index) => fields.push(index),
                (None, Some(_)) => _ = used.remove(&place.local),
                _ => {}
            }
        });
    }
    used.retain(|&copy, fields| {
        let ty = function.variable(copy).ty;
        let mut all = shapes.types.fields(ty).iter().enumerate();
        let keeps_more =
            all.any(|(at, field)| shapes.is_counted(field.ty) && !fields.contains(&at));
        let holders = [copy].into_iter().chain(facts.original(copy).map(|source| source.local));
        let end = holders.map(|holder| facts.usage.last_use(holder)).max().unwrap_or(0);
        let meets_write = Some(last_write[end]) > facts.usage.only_let(copy);
        keeps_more && meets_write && !fields.is_empty() && !shapes.is_map(function, &copy.into())
    });
    used
}
