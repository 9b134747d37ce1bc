//! The layout of a map. It is a record that only the library can see into, and
//! `runtime/std/map.fer` gives the fields their meaning.

use super::{Field, Type, Types};

/// The position of the array of entries, which are in the order of their insertion.
pub const ENTRIES: usize = 0;
/// The position of the number of keys.
pub const COUNT: usize = 2;
/// The position of the index in the entries before which all have been removed.
pub const FIRST: usize = 3;

/// The position in an entry of its hash, which is 0 once the entry has been removed.
pub const ENTRY_HASH: usize = 0;
pub const ENTRY_KEY: usize = 1;
pub const ENTRY_VALUE: usize = 2;

pub(super) fn fields(types: &mut Types, key: Type, value: Type) -> Vec<Field> {
    let entry = types.tuple(vec![Type::UINT, key, value]);
    let (entries, slots) = (types.array(entry), types.array(Type::UINT));
    let fields =
        [("entries", entries), ("slots", slots), ("count", Type::INT), ("first", Type::INT)];
    fields.map(|(name, ty)| Field { name: name.to_owned(), ty }).into()
}
