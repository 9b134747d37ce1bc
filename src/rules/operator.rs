//! The operators. Each spelling is an operator of its own, because a rule set may redefine `&&`
//! and leave `and` alone.

use std::fmt;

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

    /// For `<` and `<=` true, for `>` and `>=` false. A chain keeps to one direction.
    pub fn ascends(self) -> Option<bool> {
        match self {
            BinaryOp::Less | BinaryOp::LessOrEqual => Some(true),
            BinaryOp::Greater | BinaryOp::GreaterOrEqual => Some(false),
            _ => None,
        }
    }
}
