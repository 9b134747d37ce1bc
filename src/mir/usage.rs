//! Where each local of a function is set, changed and used.

use smallvec::SmallVec;

use super::visit::Access;
use super::{Function, Local, StatementKind};

/// Positions are indices into the function's body.
pub struct Usage {
    locals: Vec<LocalUsage>,
    parameter_count: usize,
}

#[derive(Clone, Default)]
struct LocalUsage {
    /// Each `Let` of the local and each write into it, in order.
    writes: SmallVec<[usize; 2]>,
    lets: usize,
    changed_in_place: bool,
    last_use: usize,
}

impl Usage {
    pub fn of(function: &Function) -> Usage {
        let locals = vec![LocalUsage::default(); function.locals.len()];
        let mut usage = Usage { locals, parameter_count: function.parameter_count };
        usage.record_writes(function);
        usage.record_uses(function);
        usage
    }

    /// Whether one `Let`, or the caller, sets the local, and nothing changes it afterwards.
    pub fn is_fixed(&self, local: Local) -> bool {
        self.is_set_once(local) && !self.locals[local.0].changed_in_place
    }

    pub fn is_changed_in_place(&self, local: Local) -> bool {
        self.locals[local.0].changed_in_place
    }

    pub fn is_set_once(&self, local: Local) -> bool {
        self.locals[local.0].lets == usize::from(local.0 >= self.parameter_count)
    }

    /// No value that the local has had is read after control passes this position.
    pub fn last_use(&self, local: Local) -> usize {
        self.locals[local.0].last_use
    }

    pub fn extend_use(&mut self, local: Local, position: usize) {
        let last_use = &mut self.locals[local.0].last_use;
        *last_use = position.max(*last_use);
    }

    /// The positions that set or change the local, after `start` and before `end`.
    pub fn writes_between(&self, local: Local, start: usize, end: usize) -> &[usize] {
        let writes = &self.locals[local.0].writes;
        let later = &writes[writes.partition_point(|&position| position <= start)..];
        &later[..later.partition_point(|&position| position < end)]
    }

    fn record_writes(&mut self, function: &Function) {
        for (position, statement) in function.body.iter().enumerate() {
            statement.kind.visit_places(|place, access| {
                let local = &mut self.locals[place.local.0];
                if access.changes_value() || access == Access::Unshare {
                    local.changed_in_place = true;
                    local.writes.push(position);
                }
            });
            if let Some(local) = statement.kind.defined() {
                self.locals[local.0].lets += 1;
                self.locals[local.0].writes.push(position);
            }
        }
    }

    /// A use inside a loop comes round again, unless the loop sets the local anew first.
    fn record_uses(&mut self, function: &Function) {
        let mut loop_ends = vec![0; function.labels.len()];
        for (position, statement) in function.body.iter().enumerate() {
            if let StatementKind::LoopEnd(label) = statement.kind {
                loop_ends[label.0] = position;
            }
        }
        let mut open_loops: Vec<(usize, usize)> = Vec::new();
        for (position, statement) in function.body.iter().enumerate() {
            statement.kind.visit_places(|place, _| {
                for local in place.index_locals().chain([place.local]) {
                    let set_at = self.only_let(local);
                    let outside = open_loops.partition_point(|&(start, _)| Some(start) < set_at);
                    self.extend_use(local, open_loops.get(outside).map_or(position, |open| open.1));
                }
            });
            match statement.kind {
                StatementKind::LoopStart(label, _) => {
                    open_loops.push((position, loop_ends[label.0]))
                }
                StatementKind::LoopEnd(_) => _ = open_loops.pop(),
                _ => {}
            }
        }
    }

    /// The position of the one `Let` of a local that is no parameter.
    pub fn only_let(&self, local: Local) -> Option<usize> {
        let usage = &self.locals[local.0];
        (local.0 >= self.parameter_count && usage.lets == 1).then(|| usage.writes[0])
    }
}
