//! The operators. Each spelling is an operator of its own, because a rule set may redefine `&&`
//! and leave `and` alone.

use std::fmt;

/// Some operators, all infix or all prefix, one bit each.
#[derive(Clone, Copy, Debug)]
pub struct OperatorSet(u32);

impl OperatorSet {
    /// Runs while the tables are compiled, where there are no iterators.
    const fn parse(list: &str, spellings: &[&str]) -> OperatorSet {
        let (mut rest, mut members) = (list.as_bytes(), 0);
        while !rest.is_empty() {
            let mut length = 0;
            while length < rest.len() && rest[length] != b' ' {
                length += 1;
            }
            let (word, after) = rest.split_at(length);
            let mut position = 0;
            while !spellings[position].as_bytes().eq_ignore_ascii_case(word) {
                position += 1;
            }
            members |= 1 << position;
            rest = after.trim_ascii_start();
        }
        OperatorSet(members)
    }
}

/// Declares an enum of operators together with their spellings.
macro_rules! operators {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $spelling:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name {
            $($(#[$note])* $variant,)*
        }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),*];

            pub fn spelling(self) -> &'static str {
                match self {
                    $($name::$variant => $spelling,)*
                }
            }

            pub fn spelled(text: &str) -> Option<$name> {
                match text {
                    $($spelling => Some($name::$variant),)*
                    _ => None,
                }
            }

            /// The operators of a list such as `"+ - * /"`. In a table, a misspelling fails the build.
            pub const fn set(list: &str) -> OperatorSet {
                OperatorSet::parse(list, &[$($spelling),*])
            }

            pub fn is_in(self, set: OperatorSet) -> bool {
                set.0 & (1 << self as u32) != 0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(self.spelling())
            }
        }
    };
}

operators! {
    /// An infix operator of any rule set. [`super::RuleSet::binding`] tells whether a set has it.
    BinaryOp {
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        FloorDivide = "//",
        Remainder = "%",
        Power = "**",
        BitAnd = "&",
        BitOr = "|",
        BitXor = "^",
        AndNot = "&^",
        ShiftLeft = "<<",
        ShiftRight = ">>",
        /// Equality in the sets that assign with `:=`.
        SingleEqual = "=",
        Equal = "==",
        NotEqual = "!=",
        Less = "<",
        Greater = ">",
        LessOrEqual = "<=",
        GreaterOrEqual = ">=",
        Order = "<=>",
        AndAnd = "&&",
        OrOr = "||",
        And = "and",
        Or = "or",
        Xor = "xor",
        Coalesce = "??",
        Elvis = "?:",
    }
}

operators! {
    /// A prefix operator. Every rule set has them all.
    UnaryOp {
        Negate = "-",
        Plus = "+",
        Tilde = "~",
        Caret = "^",
        Bang = "!",
        Not = "not",
        IsPresent = "?",
        Unwrap = "*",
        Length = "#",
    }
}

impl BinaryOp {
    /// Whether `a op= b` exists: true of the arithmetic, bitwise and shift operators.
    pub fn has_compound_form(self) -> bool {
        (BinaryOp::Add..=BinaryOp::ShiftRight).contains(&self)
    }

    /// Whether this is one of `== != < > <= >=`, or the `=` that stands for `==`.
    pub fn is_comparison(self) -> bool {
        (BinaryOp::SingleEqual..=BinaryOp::GreaterOrEqual).contains(&self)
    }

    pub fn is_equality(self) -> bool {
        (BinaryOp::SingleEqual..=BinaryOp::NotEqual).contains(&self)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
    }

    /// Where this operator is logical, the truth of the left operand that makes the right needless.
    pub fn deciding_truth(self) -> bool {
        !matches!(self, BinaryOp::AndAnd | BinaryOp::And)
    }

    /// For `<` and `<=` true, for `>` and `>=` false. A chain keeps to one direction.
    pub fn ascends(self) -> Option<bool> {
        match self {
            BinaryOp::Less | BinaryOp::LessOrEqual => Some(true),
            BinaryOp::Greater | BinaryOp::GreaterOrEqual => Some(false),
            _ => None,
        }
    }
}
