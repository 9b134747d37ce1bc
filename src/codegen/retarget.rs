//! Compiles the runtime for a target that Rust did not compile it for.

use inkwell::OptimizationLevel;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::llvm_sys::core::{
    LLVMGetCalledValue, LLVMGetInlineAsmAsmString, LLVMGetModuleInlineAsm, LLVMGetOperand,
    LLVMIsAInlineAsm, LLVMReplaceAllUsesWith,
};
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetTriple,
};
use inkwell::values::{AsValueRef, CallSiteValue, FunctionValue, InstructionValue};

/// The function attributes that describe the processor that the bitcode was made for.
const PROCESSOR_ATTRIBUTES: [&str; 4] =
    ["target-cpu", "target-features", "tune-cpu", "probe-stack"];

/// Makes an object file of bitcode from another 64-bit, little-endian Linux target. This is sound
/// only for code that passes no large struct by value to C.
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
    module.get_functions().try_for_each(remove_processor_hints)?;
    remove_syntax_directives(&module);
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
        if global.is_constant() && !global.is_declaration() && global.get_section().is_none() {
            global.set_section(Some(&format!(".data.rel.ro.{number}")));
        }
    }
    let object = machine.write_to_memory_buffer(&module, FileType::Object);
    Ok(object.map_err(|error| error.to_string())?.as_slice().to_vec())
}

/// Rust wraps a module's own assembly in directives that only x86 knows.
fn remove_syntax_directives(module: &Module) {
    // SAFETY: LLVM gives the size of the text, which is copied before the module changes.
    let text = unsafe {
        let mut size = 0;
        let text = LLVMGetModuleInlineAsm(module.as_mut_ptr(), &mut size);
        String::from_utf8_lossy(std::slice::from_raw_parts(text.cast(), size)).into_owned()
    };
    module.set_inline_assembly(&text.replace(".intel_syntax", "").replace(".att_syntax", ""));
}

/// Crates tune their code with a pause in a spin lock, and with assembly that is only a comment and
/// hands back its operand. Both can go. Anything else that belongs to one processor is an error.
fn remove_processor_hints(function: FunctionValue) -> Result<(), String> {
    let blocks = function.get_basic_block_iter();
    let instructions: Vec<_> = blocks.flat_map(|block| block.get_instructions()).collect();
    for instruction in instructions {
        let Ok(call) = CallSiteValue::try_from(instruction) else { continue };
        let assembly = assembly(instruction).filter(|text| !text.is_empty());
        let callee = call.get_called_fn_value().map(|f| f.get_name().to_string_lossy().into());
        match assembly.or(callee).as_deref() {
            Some("llvm.x86.sse2.pause" | "llvm.aarch64.isb") => {}
            Some(text) if text.starts_with("/*") && text.ends_with("*/") => {
                // SAFETY: the call's one operand has the type of its result.
                unsafe {
                    let call = instruction.as_value_ref();
                    LLVMReplaceAllUsesWith(call, LLVMGetOperand(call, 0));
                }
            }
            Some(name) if name.starts_with("llvm.x86.") || name.starts_with("llvm.aarch64.") => {
                return Err(format!("it uses `{name}`, which belongs to another processor"));
            }
            _ => continue,
        }
        instruction.erase_from_basic_block();
    }
    Ok(())
}

/// The text of a call to inline assembly.
fn assembly(call: InstructionValue) -> Option<String> {
    // SAFETY: the instruction is a call, and LLVM gives the size of the text, which it keeps.
    unsafe {
        let (callee, mut size) = (LLVMGetCalledValue(call.as_value_ref()), 0);
        (!LLVMIsAInlineAsm(callee).is_null()).then(|| {
            let text = LLVMGetInlineAsmAsmString(callee, &mut size);
            String::from_utf8_lossy(std::slice::from_raw_parts(text.cast(), size)).into()
        })
    }
}
