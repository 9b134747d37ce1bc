//! How a runtime function is described to the compiler.

/// The type of a runtime function's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Uint,
    Float,
    Bool,
    Char,
    /// The two words of a `string`: borrowed as a parameter, owned as a result.
    Text,
    /// An owned `string?` result; two zeros are `null`.
    OptionalText,
    /// A `&string`: a pointer to the string value.
    TextInOut,
    /// A borrowed `[byte]`: its three words.
    Bytes,
    /// A `&[byte]`: a pointer to those three.
    BytesInOut,
    /// A `&[int]`.
    IntsInOut,
    /// The two words of a borrowed `Handle`, which `handle.rs` explains.
    Handle,
    HandleInOut,
    /// A `&float`.
    FloatInOut,
    /// Where in the user's source the call is: NUL-terminated `FILE:LINE:COLUMN`, or null.
    Site,
    /// For generated code only.
    Pointer,
    Void,
    Never,
}

impl Kind {
    pub fn is_in_out(self) -> bool {
        use Kind::*;
        matches!(self, TextInOut | BytesInOut | IntsInOut | HandleInOut | FloatInOut)
    }
}

/// What LLVM may assume about a runtime function. All that a `Text` argument leads to counts as
/// pointed to directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Always returns, and touches no memory.
    Pure,
    /// Always returns, writes nothing, and reads only what its arguments point to directly.
    Reads,
    /// Touches only what its arguments point to directly and the runtime's own state.
    Local,
    /// As `Local`, and returns a new allocation.
    Allocates,
    /// As `Local`, and frees its first argument.
    Frees,
    Any,
}

#[derive(Debug, PartialEq, Eq)]
pub struct RuntimeFunction {
    /// The symbol is this with `ferrule_` before it. The library calls it as `runtime::name(..)`.
    pub name: &'static str,
    pub parameters: &'static [Kind],
    pub result: Kind,
    pub effect: Effect,
}
