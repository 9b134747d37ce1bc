//! Removes debug information from printed IR.

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;

/// The same module without its debug information, for annotated output that should show none.
pub fn without_debug_information(ir: &str, name: &str) -> String {
    let context = Context::create();
    let buffer =
        MemoryBuffer::create_from_memory_range_copy(&[ir.as_bytes(), b"\0"].concat(), name);
    let module = context.create_module_from_ir(buffer).expect("LLVM reads what it printed");
    module.strip_debug_info();
    module.print_to_string().to_string()
}
