//! Borrowing: where a copy is never changed, and its source does not change while it is in use,
//! its uses read the source instead. The copy, and the counts that it would need, disappear.
//!
//! Assumes that only a statement which names a local can change its value, and that parameters are
//! marked as borrowed or owned.

use std::cell::OnceCell;

use super::Context;
use crate::mir::liveness::Liveness;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::types::Type;

/// A copy whose source's local is written more often than this during its life stays a copy.
const MOST_WRITES_EXAMINED: usize = 64;

pub fn forward_copies(function: &mut Function, &Context { shapes, options, .. }: &Context) {
    // Otherwise named variables are kept, so that the IR and debuggers can show them.
    let named_too = options.optimize && !options.debug;
    let mut usage = Usage::of(function);
    let mut sources: Vec<Option<Operand>> = vec![None; function.locals.len()];
    // Forwarding gives a local new uses only after it has been judged, so this stays true enough.
    let liveness = OnceCell::new();
    let mut is_snapshot = vec![false; function.locals.len()];
    for position in 0..function.body.len() {
        substitute(&mut function.body[position].kind, &sources);
        let StatementKind::Let(local, Rvalue::Use(source)) = &function.body[position].kind else {
            continue;
        };
        let (local, variable) = (*local, function.variable(*local));
        if !usage.is_fixed(local) || (variable.name.is_some() && !named_too) {
            continue;
        }
        let copy =
            Candidate { function, shapes, usage: &usage, liveness: &liveness, local, position };
        match source {
            Operand::Constant(
                Constant::Integer(..) | Constant::Float(..) | Constant::Zero(Type::VOID),
            ) => {
                sources[local.0] = Some(source.clone());
            }
            // Borrowing from the old value of a variable would keep the new one shared for longer.
            Operand::Copy(place) if is_snapshot[place.local.0] && place.enters_heap() => {}
            Operand::Copy(place) if copy.can_borrow(place) => {
                usage.extend_use(place.local, usage.last_use(local));
                sources[local.0] = Some(source.clone());
            }
            Operand::Copy(place) => {
                is_snapshot[local.0] = !copy.is_unchanged(place, usage.last_use(local) + 1)
            }
            _ => {}
        }
    }
    function.body.retain(|s| s.kind.defined().is_none_or(|local| sources[local.0].is_none()));
}

fn substitute(statement: &mut StatementKind, sources: &[Option<Operand>]) {
    let source_index = |local: Local| sources[local.0].as_ref().and_then(Operand::as_index);
    statement.map_indices(|local| source_index(local).unwrap_or(Index::Local(local)));
    statement.visit_operands_mut(|operand, _| {
        if let Some(constant @ Operand::Constant(_)) =
            operand.as_local().and_then(|l| sources[l.0].as_ref())
        {
            *operand = constant.clone();
        }
    });
    statement.visit_places_mut(|place| {
        if let Some(Operand::Copy(source)) = &sources[place.local.0] {
            place.rebase(source);
        }
    });
}

/// Unsharing changes no value, but a copy put off until after it would share the buffer again.
fn disturbs(statement: &StatementKind, source: &Place) -> bool {
    statement.may_redirect(source)
        || statement.any_place(|place, access| match access {
            Access::Unshare => source.may_contain(place),
            _ => access.changes_value() && place.may_overlap(source),
        })
}

/// The statement at `position`, which copies a place to `local`.
struct Candidate<'a> {
    function: &'a Function,
    shapes: &'a Shapes,
    usage: &'a Usage,
    liveness: &'a OnceCell<Liveness>,
    local: Local,
    position: usize,
}

impl Candidate<'_> {
    fn can_borrow(&self, source: &Place) -> bool {
        let last_use = self.usage.last_use(self.local);
        if self.function.variable(self.local).ty.is_scalar() {
            // A statement reads its scalars before it writes. Loads stay where the program has them.
            let holding = self.function.variable(source.local).holding;
            source.path.is_empty()
                && matches!(holding, Holding::Owned | Holding::Borrowed)
                && self.is_unchanged(source, last_use)
        } else {
            self.is_unchanged(source, last_use + 1) && !self.would_delay_drop(source, last_use)
        }
    }

    fn is_unchanged(&self, source: &Place, end: usize) -> bool {
        let writes = |local: Local| self.usage.writes_between(local, self.position, end);
        let to_root = writes(source.local);
        source.index_locals().all(|index| writes(index).is_empty())
            && to_root.len() <= MOST_WRITES_EXAMINED
            && !to_root.iter().any(|&write| {
                disturbs(&self.function.body[write].kind, source) && self.may_be_used_from(write)
            })
    }

    /// A write in one arm of a `match` does not concern the arms that follow it.
    fn may_be_used_from(&self, position: usize) -> bool {
        let liveness =
            self.liveness.get_or_init(|| Liveness::of_counted(self.function, self.shapes));
        !liveness.tracks(self.local)
            || liveness.is_used_from(&self.function.body[position..], self.local)
    }

    /// A value that stays alive for the sake of one part keeps its other parts shared, and then
    /// writing to those would copy them.
    fn would_delay_drop(&self, source: &Place, last_use: usize) -> bool {
        let root = self.function.variable(source.local);
        let root_last_use = self.usage.last_use(source.local);
        let is_renaming = root_last_use == self.position && !source.enters_heap();
        root.holding == Holding::Owned
            && self.shapes.is_counted(root.ty)
            && root_last_use < last_use
            && !is_renaming
    }
}
