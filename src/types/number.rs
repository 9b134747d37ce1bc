//! The number types. Everything else asks for a width and a signedness, so a new type is one line
//! of the table.

use std::ops::RangeInclusive;

use super::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Int { bits: u32, signed: bool },
    Float { bits: u32 },
}

use Number::{Float, Int};

/// Declares a constant of [`Type`] for each number, with its shape and its names. The first name is
/// the one that messages use.
macro_rules! numbers {
    ($($constant:ident = $number:expr, $($name:literal)+;)*) => {
        #[allow(clippy::upper_case_acronyms, reason = "these repeat the constants' names")]
        enum Position { $($constant),* }

        impl Type {
            $(pub const $constant: Type = Type(FIRST + Position::$constant as u32);)*
            pub const NUMBERS: &[Type] = &[$(Type::$constant),*];
        }

        const TABLE: &[(Number, &[&str])] = &[$(($number, &[$($name),+])),*];
    };
}

numbers! {
    INT   = Int { bits: 64, signed: true },  "int" "i64";
    UINT  = Int { bits: 64, signed: false }, "uint" "u64";
    BYTE  = Int { bits: 8, signed: false },  "byte" "u8";
    FLOAT = Float { bits: 64 },              "float" "real" "f64";
    I8    = Int { bits: 8, signed: true },   "i8";
    I16   = Int { bits: 16, signed: true },  "i16";
    I32   = Int { bits: 32, signed: true },  "i32";
    U16   = Int { bits: 16, signed: false }, "u16";
    U32   = Int { bits: 32, signed: false }, "u32";
    F32   = Float { bits: 32 },              "f32";
}

/// The id of the first number type. The others follow it.
const FIRST: u32 = 1;

/// The first id after the number types.
pub(super) const END: u32 = FIRST + TABLE.len() as u32;

impl Type {
    fn entry(self) -> Option<&'static (Number, &'static [&'static str])> {
        TABLE.get(self.0.checked_sub(FIRST)? as usize)
    }

    pub fn number(self) -> Option<Number> {
        self.entry().map(|entry| entry.0)
    }

    /// Every name of a number type, the usual one first. Other types have none.
    pub fn number_names(self) -> &'static [&'static str] {
        self.entry().map_or(&[], |entry| entry.1)
    }

    pub fn is_number(self) -> bool {
        self.number().is_some()
    }

    pub fn is_integer(self) -> bool {
        matches!(self.number(), Some(Int { .. }))
    }

    pub fn is_float(self) -> bool {
        matches!(self.number(), Some(Float { .. }))
    }

    /// Whether this is a number that goes by its width: `i8 i16 i32 u16 u32 f32`, but not `byte`.
    pub fn is_sized(self) -> bool {
        self != Type::BYTE && self != self.widest()
    }

    /// Whether this is an integer of under 64 bits.
    pub fn is_narrow(self) -> bool {
        self.is_integer() && self != self.widest()
    }

    /// Whether this is a number, `bool` or `char`.
    pub fn is_scalar(self) -> bool {
        self.representation().is_some()
    }

    /// Whether this is a signed integer or `char`.
    pub fn is_signed(self) -> bool {
        matches!(self.representation(), Some(Int { signed: true, .. }))
    }

    /// Whether `--overflow trap` covers arithmetic on this type.
    pub fn can_trap(self) -> bool {
        self.is_integer() && self.is_signed()
    }

    /// The number that a scalar is to the machine.
    pub fn representation(self) -> Option<Number> {
        match self {
            Type::BOOL => Some(Int { bits: 1, signed: false }),
            Type::CHAR => Some(Int { bits: 32, signed: true }),
            _ => self.number(),
        }
    }

    /// The width of a scalar in a register.
    pub fn bits(self) -> u32 {
        let (Int { bits, .. } | Float { bits }) = self.representation().expect("a scalar");
        bits
    }

    /// The values of an integer, `bool` or `char`.
    pub fn range(self) -> Option<RangeInclusive<i128>> {
        let Int { bits, signed } = self.representation()? else { return None };
        let least = if signed { -(1 << (bits - 1)) } else { 0 };
        Some(least..=least + (1 << bits) - 1)
    }

    /// The 64-bit relative of a number: `int`, `uint` or `float`. Any other type stays.
    pub fn widest(self) -> Type {
        match self.number() {
            Some(Int { signed: true, .. }) => Type::INT,
            Some(Int { signed: false, .. }) => Type::UINT,
            Some(Float { .. }) => Type::FLOAT,
            None => self,
        }
    }

    /// The widenings, which assignment, promotion and comparison all go by: an integer widens to
    /// each integer type that holds all of its values, and every number widens to `float`.
    pub fn widens_to(self, other: Type) -> bool {
        match (self.number(), other.number()) {
            (Some(Int { bits, signed }), Some(Int { bits: room, signed: has_sign })) => {
                self == other || (bits < room && (has_sign || !signed))
            }
            (Some(_), Some(_)) => self == other || other == Type::FLOAT,
            _ => false,
        }
    }

    /// The narrowest integer type that holds every value of two others, if there is one.
    pub fn holding_both(self, other: Type) -> Option<Type> {
        let holds = |ty: &Type| ty.is_integer() && self.widens_to(*ty) && other.widens_to(*ty);
        // Two unsigned types have a signed holder of the same width as their unsigned one.
        Type::NUMBERS.iter().copied().filter(holds).min_by_key(|ty| (ty.bits(), ty.is_signed()))
    }
}
