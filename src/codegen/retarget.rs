//! Compiles the runtime for a target that Rust did not compile it for.

use inkwell::OptimizationLevel;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetTriple,
};

/// The function attributes that describe the processor that the bitcode was made for.
const PROCESSOR_ATTRIBUTES: [&str; 4] =
    ["target-cpu", "target-features", "tune-cpu", "probe-stack"];

/// Makes an object file of bitcode from another 64-bit, little-endian Linux target. This is sound
/// only for code without assembly, processor intrinsics or large structs passed by value.
pub fn retarget(bitcode: &[u8], triple: &str) -> Result<Vec<u8>, String> {
    Target::initialize_x86(&InitializationConfig::default());
    Target::initialize_aarch64(&InitializationConfig::default());
    let triple = TargetTriple::create(triple);
    let target = Target::from_triple(&triple).map_err(|error| error.to_string())?;
    let level = OptimizationLevel::Default;
    let machine = target
        .create_target_machine(&triple, "generic", "", level, RelocMode::PIC, CodeModel::Default)
        .ok_or("LLVM has no code generator for it")?;

    let context = Context::create();
    let buffer = MemoryBuffer::create_from_memory_range_copy(bitcode, "runtime");
    let module =
        Module::parse_bitcode_from_buffer(&buffer, &context).map_err(|error| error.to_string())?;
    module.strip_debug_info();
    module.set_triple(&triple);
    module.set_data_layout(&machine.get_target_data().get_data_layout());
    // A section for each function and table lets the linker drop those that a program does not use.
    for (number, function) in module.get_functions().enumerate() {
        for name in PROCESSOR_ATTRIBUTES {
            function.remove_string_attribute(AttributeLoc::Function, name);
        }
        if function.count_basic_blocks() > 0 {
            function.set_section(Some(&format!(".text.{number}")));
        }
    }
    for (number, global) in module.get_globals().enumerate() {
        if global.is_constant() && !global.is_declaration() {
            global.set_section(Some(&format!(".data.rel.ro.{number}")));
        }
    }
    let object = machine.write_to_memory_buffer(&module, FileType::Object);
    Ok(object.map_err(|error| error.to_string())?.as_slice().to_vec())
}
