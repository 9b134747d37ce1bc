//! The one declaration of heap layouts and runtime functions. Both the compiler and the runtime
//! include this module.

pub(crate) mod faults;
pub(crate) mod foreign;
mod kinds;
mod layout;
pub(crate) mod memory;
pub(crate) mod modules;
mod parts;
pub(crate) mod program;
pub(crate) mod system;
pub(crate) mod text;
pub(crate) mod threads;

pub use kinds::*;
pub use layout::*;
pub use system::{EXIT, INPUT};
pub use threads::{EPOCH_BITS, Epoch, FROZEN, Log, LoopHistory};

/// Passes each subject's list of runtime functions to the macro `$declare`, and makes an array of
/// the results.
macro_rules! runtime_functions {
    ($declare:ident) => {
        [
            crate::abi::faults::functions!($declare),
            crate::abi::foreign::functions!($declare),
            crate::abi::memory::functions!($declare),
            crate::abi::modules::functions!($declare),
            crate::abi::program::functions!($declare),
            crate::abi::system::functions!($declare),
            crate::abi::text::functions!($declare),
            crate::abi::threads::functions!($declare),
        ]
    };
}
pub(crate) use runtime_functions;

macro_rules! describe {
    ($($(#[$doc:meta])* $name:ident($($parameter:ident),*) -> $result:ident, $effect:ident;)*) => {
        &[$(RuntimeFunction {
            name: stringify!($name),
            parameters: &[$(Kind::$parameter),*],
            result: Kind::$result,
            effect: Effect::$effect,
        }),*]
    };
}

static FUNCTIONS: &[&[RuntimeFunction]] = &self::runtime_functions!(describe);
static PARTS: &[RuntimeFunction] = parts::functions!(describe);

/// Whether a function does nothing but compute from its arguments, or fault.
pub fn only_computes(function: &RuntimeFunction) -> bool {
    static LISTS: &[&[RuntimeFunction]] =
        &[faults::functions!(describe), memory::functions!(describe), text::functions!(describe)];
    LISTS.iter().any(|list| list.iter().any(|listed| listed.name == function.name))
}

/// Looks up a runtime function by its name without the `ferrule_` prefix.
pub fn function(name: &str) -> Option<&'static RuntimeFunction> {
    FUNCTIONS.iter().copied().flatten().chain(PARTS).find(|function| function.name == name)
}
