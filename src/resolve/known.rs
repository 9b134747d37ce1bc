//! Every item of the library that the compiler relies on. Nothing else finds one by its name.

use rustc_hash::FxHashMap;

use super::items::Namespace;
use crate::types::Type;

macro_rules! known_functions {
    ($($variant:ident = $name:literal,)*) => {
        /// A function of the library that needs no import.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Known { $($variant),* }

        const FUNCTIONS: &[(Known, &str)] = &[$((Known::$variant, $name)),*];
    };
}

known_functions! {
    Args = "args",
    ArrayAppend = "array_append",
    ArrayConcatenate = "array_concatenate",
    ArrayHash = "array_hash",
    ArrayRepeat = "array_repeat",
    ArrayShow = "array_show",
    ArraySlice = "array_slice",
    ArrayUnionByHash = "array_union_by_hash",
    ArrayUnionBySearch = "array_union_by_search",
    Assert = "assert",
    AssertEq = "assert_eq",
    BytesAppendUtf8 = "bytes_append_utf8",
    CheckUnsignedSlice = "check_unsigned_slice",
    EntriesInKeyOrder = "entries_in_key_order",
    EnumShape = "enum_shape",
    FloatShape = "float_shape",
    HashWord = "hash_word",
    IntegerShape = "integer_shape",
    Keys = "keys",
    Len = "len",
    MapEntry = "map_entry",
    MapEntryExisting = "map_entry_existing",
    MapEntryVacant = "map_entry_vacant",
    MapEqual = "map_equal",
    MapFind = "map_find",
    MapFrom = "map_from",
    MapGet = "map_get",
    MapOfKeys = "map_of_keys",
    MapHashEntries = "map_hash_entries",
    MapMerge = "map_merge",
    MapPairs = "map_pairs",
    MapShow = "map_show",
    NullShape = "null_shape",
    Max = "max",
    Min = "min",
    Panic = "panic",
    ParseInt = "parse_int",
    Push = "push",
    RangeThrough = "range_through",
    RangeUntil = "range_until",
    ReadLine = "read_line",
    SaturatedCount = "saturated_count",
    StructShape = "struct_shape",
    TextAppendDecoded = "text_append_decoded",
    TextAt = "text_at",
    TextAtUnsigned = "text_at_unsigned",
    TextDecode = "text_decode",
    TextPush = "text_push",
    TextSet = "text_set",
    TextSetUnsigned = "text_set_unsigned",
    TextSlice = "text_slice",
    TupleShape = "tuple_shape",
    Unwrap = "unwrap",
    Values = "values",
}

impl Known {
    /// The function that reads a string at an index of this type, which is `int` or `uint`.
    pub fn text_at(index: Type) -> Known {
        if index == Type::UINT { Known::TextAtUnsigned } else { Known::TextAt }
    }
}

/// The known items of one program, as positions among its declarations.
#[derive(Default)]
pub struct KnownItems {
    /// The enum `Result`, whose variants are `Ok` and `Err` in that order.
    pub result: usize,
    /// The overloads of each function, in the order of [`Known`].
    functions: Vec<Vec<usize>>,
    by_position: FxHashMap<usize, Known>,
}

impl KnownItems {
    pub(super) fn find(library: &Namespace) -> KnownItems {
        let mut known = KnownItems { result: library.types["Result"], ..KnownItems::default() };
        for &(function, name) in FUNCTIONS {
            let overloads = library.functions.get(name).cloned().unwrap_or_default();
            known.by_position.extend(overloads.iter().map(|&position| (position, function)));
            known.functions.push(overloads);
        }
        known
    }

    pub fn overloads(&self, function: Known) -> &[usize] {
        &self.functions[function as usize]
    }

    /// Which known function a declared one is, if any.
    pub fn identify(&self, function: usize) -> Option<Known> {
        self.by_position.get(&function).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::FUNCTIONS;
    use crate::resolve::{Items, TypeSyntax};
    use crate::source::SourceMap;

    #[test]
    fn the_library_has_every_known_item() {
        let library = Items::parse_library(&mut SourceMap::default(), &mut Vec::new());
        let (items, _) = Items::resolve(&[], &library, false);
        for &(function, name) in FUNCTIONS {
            assert!(!items.known.overloads(function).is_empty(), "the library has no `{name}`");
        }
        let TypeSyntax::Enum(result) = items.types[items.known.result].syntax else { panic!() };
        assert!(result.variants.iter().map(|variant| &variant.name.text).eq(["Ok", "Err"]));
    }
}
