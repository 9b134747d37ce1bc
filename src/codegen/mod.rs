//! From MIR to LLVM IR and machine code. This is the only layer that imports inkwell, and it knows
//! nothing of rule sets: each primitive has one translation.

mod aggregate;
mod alias;
mod arithmetic;
mod array;
mod attributes;
mod body;
mod call;
mod convention;
mod counting;
mod debug;
mod dropping;
mod entry;
mod foreign;
mod intrinsic;
mod layout;
mod literal;
mod retarget;
mod runtime;
mod split;
mod strip;
mod target;
mod text;
mod unit;
mod value;
mod writer;

use inkwell::context::Context;
use inkwell::module::Module;

pub use self::retarget::retarget;
pub use self::strip::without_debug_information;
use self::target::Machine;
pub use self::target::{Error, host_cpu};
use self::unit::Unit;
use crate::mir;
use crate::source::SourceMap;

#[derive(Clone, Debug)]
pub struct Options {
    /// From 0 to 3.
    pub level: u8,
    /// A name that LLVM knows, or `native`. `None` is the target's baseline.
    pub cpu: Option<String>,
    /// A target triple. `None` is the host.
    pub target: Option<String>,
    pub debug: Debug,
    /// The name of the module.
    pub name: String,
}

/// How much debug information to emit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Debug {
    None,
    Lines,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Ir,
    Bitcode,
    Assembly,
    Object,
}

/// `phase` is given the name and the work of each phase, to run it and perhaps time it.
///
/// # Panics
/// If LLVM rejects the module, which is a bug in the compiler.
pub fn compile(
    program: &mir::Program,
    sources: &SourceMap,
    options: &Options,
    output: Output,
    phase: impl FnMut(&'static str, &mut dyn FnMut()),
) -> Result<Vec<u8>, Error> {
    generate(program, sources, options, phase, |machine, module| machine.emit(module, output))
}

/// As [`compile`], but gives the one or two object files that make up an executable.
pub fn compile_executable(
    program: &mir::Program,
    sources: &SourceMap,
    options: &Options,
    phase: impl FnMut(&'static str, &mut dyn FnMut()),
) -> Result<Vec<Vec<u8>>, Error> {
    generate(program, sources, options, phase, |machine, module| {
        // Debug information describes the module as one unit.
        let is_divisible = options.debug == Debug::None;
        let rest = is_divisible.then(|| split::split_off_unoptimized(module, machine)).flatten();
        let rest = rest.map(|rest| machine.at_level_zero().emit(&rest, Output::Object));
        std::iter::once(machine.emit(module, Output::Object)).chain(rest).collect()
    })
}

fn generate<T: Default>(
    program: &mir::Program,
    sources: &SourceMap,
    options: &Options,
    mut phase: impl FnMut(&'static str, &mut dyn FnMut()),
    emit: impl Fn(&Machine, &Module) -> T,
) -> Result<T, Error> {
    let machine = Machine::new(options)?;
    let context = Context::create();
    let module = machine.module(&context, &options.name);
    phase("codegen", &mut || {
        Unit::new(&context, &module, machine.data(), program, sources, options).translate();
        if let Err(flaw) = module.verify() {
            panic!("invalid LLVM IR: {}", flaw.to_string_lossy());
        }
    });
    phase("optimize", &mut || machine.optimize(&module));
    let mut product = T::default();
    phase("emit", &mut || product = emit(&machine, &module));
    Ok(product)
}
