//! How a write reaches the value in a map's entry. Lowering emits three steps in a row:
//!
//! ```text
//! position = call locate(&map, key)
//! make_unique map.entries
//! ... map.entries[position].value ...
//! ```

use super::{Argument, Callee, Index, Local, Operand, Place, Projection, Rvalue};
use super::{Statement, StatementKind};
use crate::types::map;

pub const ENTRIES: Projection = Projection::Field { index: map::ENTRIES, boxed: false };
pub const KEY: Projection = Projection::Field { index: map::ENTRY_KEY, boxed: false };
pub const VALUE: Projection = Projection::Field { index: map::ENTRY_VALUE, boxed: false };

/// The first of those steps.
pub struct Lookup<'a> {
    pub map: &'a Place,
    pub key: &'a Operand,
    pub position: Local,
}

impl<'a> Lookup<'a> {
    /// The lookup that the statements start with. Only the library could write the same steps for
    /// another purpose, since nothing else can name the entries.
    pub fn starting(statements: &'a [Statement], is_map: impl Fn(&Place) -> bool) -> Option<Self> {
        let [call, unshare, ..] = statements else { return None };
        let StatementKind::Let(position, Rvalue::Call(Callee::Function(_), arguments)) = &call.kind
        else {
            return None;
        };
        let [Argument::InOut(map), Argument::Owned(key)] = &arguments[..] else { return None };
        let StatementKind::MakeUnique(entries) = &unshare.kind else { return None };
        (*entries == map.clone().project(ENTRIES) && is_map(map)).then_some(Lookup {
            map,
            key,
            position: *position,
        })
    }
}

pub fn entry(map: &Place, position: Local) -> Place {
    map.clone().project(ENTRIES).project(Projection::Element(Index::Local(position)))
}
