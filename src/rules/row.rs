//! What a row of a table says, and the notation that rule sets are written in.

use super::kinds::{self, Kinds};
use super::operator::OperatorSet;
use crate::types::Type;

/// Operand types, and what some infix operators do with them. The first row that fits is used.
pub struct Row {
    pub operators: OperatorSet,
    pub left: Kinds,
    pub right: Kinds,
    pub either_order: bool,
    pub guard: Option<Guard>,
    pub action: Action,
    /// The type that the action's `bool` is converted to.
    pub result: Option<Type>,
}

impl Row {
    /// The operands in words, as in "char then integer".
    pub fn operands(&self) -> String {
        let (left, right) = (kinds::name(self.left), kinds::name(self.right));
        let pair = match self.either_order {
            true => format!("{left}, {right}"),
            false => format!("{left} then {right}"),
        };
        match self.guard {
            None => pair,
            Some(Guard::OneType) => format!("{pair} of one type"),
            Some(Guard::Equatable) if self.left == kinds::KNOWN => {
                "two of one type that holds no function".into()
            }
            Some(Guard::Equatable) => format!("two of one type: {left}"),
            Some(Guard::Ordered) => "two of one ordered type".into(),
            Some(Guard::Element) => "[T] then T".into(),
            Some(Guard::Payload) => "T?, T".into(),
            Some(Guard::Fallback) => "T? or T then T or T?".into(),
            Some(Guard::NoFunctions) => "anything that holds no function".into(),
        }
    }
}

/// What the two operand types must have to do with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    OneType,
    /// One type that holds no function.
    Equatable,
    /// One ordered type.
    Ordered,
    /// The right is an element of the left array.
    Element,
    /// One is a `T?` and the other a `T`, which holds no function.
    Payload,
    /// The right can stand in for the left's value.
    Fallback,
    /// Neither holds a function.
    NoFunctions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Converts the operands, then runs the operator's primitive for their type.
    Compute(Conversion),
    /// Divides `int`s so that the remainder is never negative.
    Euclidean,
    /// Compares the contents of two values of one type.
    Compare,
    /// Compares values of any two types: like kinds by content, unlike ones in a fixed order.
    CompareAcross,
    /// Compares two arrays, or two maps, part by part with this set's rows. Parts that no row takes
    /// are unequal.
    CompareParts,
    /// Joins the printed forms.
    JoinText,
    /// Joins a string and the text that bytes spell in UTF-8.
    JoinDecoded,
    /// Joins two arrays, whose elements take their common type.
    Concatenate,
    /// Adds an element to an array. It and the others take their common type.
    Append,
    /// Adds the UTF-8 of a string to bytes.
    AppendUtf8,
    Repeat,
    /// Joins two maps. The right side's values win.
    Merge,
    /// Joins two arrays and keeps the first of equal elements.
    Union,
    /// Combines the operands' truth. The right is evaluated only if it matters.
    Logic,
    /// Gives the operand that decides `Logic`, in the common type.
    Decider,
    /// Gives the left's value if it is present, and otherwise evaluates the right.
    Coalesce,
    /// Calls an `operator` of an operand's type. No table has it.
    Own,
}

/// The types that scalar operands take before a primitive runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// Each keeps its own.
    AsIs,
    /// Beside a floating-point operand, both take the wider floating-point type. Two integers take
    /// the narrowest type that holds both, or `int` if none does.
    Promoted,
    /// Both are widened so that neither value changes, or to `float` if one is floating-point.
    ByValue,
    /// The left becomes `int`, and the right, a shift count, keeps its value.
    LeftToInt,
    ToInt,
    ToUint,
    ToByte,
    ToFloat,
    ToChar,
}

/// An operand type, and what some prefix operators do with it.
pub struct UnaryRow {
    pub operators: OperatorSet,
    pub operand: Kinds,
    pub action: UnaryAction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryAction {
    /// Converts the operand, then runs the operator's primitive, if it has one.
    Apply(Conversion),
    IsFalse,
    IsNull,
    IsNotNull,
    /// Gives an optional's value, with a fault on `null`. Anything else is itself.
    Unwrap,
    Size,
    /// As [`Action::Own`].
    Own,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// Adds or subtracts 1 in the variable's own type, which is one of these.
    InOwnType(Kinds),
    /// Means `x = x + 1` or `x = x - 1`.
    AsAssignment,
}

/// Rows of infix operators. `A, B` fits either order, and `A then B` only that one:
///
/// `"operators" KINDS, KINDS [if Guard] => Action [as TYPE];`
macro_rules! binary {
    (@either_order ,) => { true };
    (@either_order then) => { false };
    (@optional) => { None };
    (@optional $value:expr) => { Some($value) };
    ($($list:literal $left:tt $order:tt $right:tt $(if $guard:ident)?
        => $action:ident $(($conversion:ident))? $(as $result:ident)?;)*) => {
        &[$($crate::rules::Row {
            operators: $crate::rules::BinaryOp::set($list),
            left: one_of!($left),
            right: one_of!($right),
            either_order: binary!(@either_order $order),
            guard: binary!(@optional $($crate::rules::Guard::$guard)?),
            action: $crate::rules::Action::$action $(($crate::rules::Conversion::$conversion))?,
            result: binary!(@optional $($crate::types::Type::$result)?),
        }),*]
    };
}

/// Rows of prefix operators: `"operators" KINDS => Action;`
macro_rules! unary {
    ($($list:literal $operand:tt => $action:ident $(($conversion:ident))?;)*) => {
        &[$($crate::rules::UnaryRow {
            operators: $crate::rules::UnaryOp::set($list),
            operand: one_of!($operand),
            action: $crate::rules::UnaryAction::$action $(($crate::rules::Conversion::$conversion))?,
        }),*]
    };
}

/// One name, or several in parentheses.
macro_rules! one_of {
    (($($kinds:tt)*)) => { $($kinds)* };
    ($kinds:ident) => { $kinds };
}

pub(super) use {binary, one_of, unary};
