//! LLVM attributes by name.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::values::FunctionValue;

use super::unit::Unit;

/// Values of the `memory` attribute: two bits, read and write, for each kind of memory.
pub(super) mod memory {
    pub const NONE: u64 = 0;
    pub const READS_ARGUMENTS: u64 = 0b01;
    pub const READS_ANYTHING: u64 = (ARGUMENTS | RUNTIME_STATE | ERRNO << 2) & 0b01_01_01_01;
    pub const ARGUMENTS: u64 = 0b11;
    /// What the module cannot reach, and `errno`, which any call of the C library may set.
    pub const RUNTIME_STATE: u64 = 0b11 << 2 | ERRNO;
    pub const WRITES_ERRNO: u64 = ERRNO & 0b10_10_10;

    /// Before LLVM 21 it is not a kind of its own, but part of what the module cannot reach.
    const ERRNO: u64 =
        0b11 << if cfg!(any(feature = "llvm19", feature = "llvm20")) { 2 } else { 4 };
}

/// The number of an attribute.
pub(super) fn kind(name: &str) -> u32 {
    let id = match Attribute::get_named_enum_kind_id(name) {
        // LLVM 21 renamed it. No captures is the value 0.
        0 if name == "nocapture" => Attribute::get_named_enum_kind_id("captures"),
        id => id,
    };
    assert_ne!(id, 0, "LLVM has no attribute `{name}`");
    id
}

impl<'ctx> Unit<'_, 'ctx> {
    pub fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(kind(name), value)
    }

    pub fn mark(&self, function: FunctionValue<'ctx>, location: AttributeLoc, names: &[&str]) {
        names.iter().for_each(|name| function.add_attribute(location, self.attribute(name, 0)));
    }

    pub fn set(&self, function: FunctionValue<'ctx>, name: &str, value: u64) {
        function.add_attribute(AttributeLoc::Function, self.attribute(name, value));
    }

    pub fn set_text(&self, function: FunctionValue<'ctx>, key: &str, value: &str) {
        function.add_attribute(
            AttributeLoc::Function,
            self.context.create_string_attribute(key, value),
        );
    }
}
