//! From MIR to LLVM IR and machine code. This is the only layer that imports inkwell, and it knows
//! nothing of rule sets: each primitive has one translation.
//!
//! May import: `abi`, `source`, `types`, `tree`, `parallel`, `mir`.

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
mod deep;
mod dropping;
mod entry;
mod foreign;
mod inlining;
mod intrinsic;
mod layout;
mod literal;
mod odds;
mod outline;
mod parallel;
mod parts;
mod pipeline;
mod releases;
mod resize;
mod retarget;
mod runtime;
mod sharing;
mod split;
mod strip;
mod tail;
mod target;
mod text;
mod twins;
mod unit;
mod value;
mod writer;

use inkwell::context::Context;
use inkwell::module::Module;

use self::outline::Outline;
pub use self::retarget::retarget;
use self::split::Division;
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
    Ok(generate(program, sources, options, (output, false), phase)?.swap_remove(0))
}

/// As [`compile`], but gives the object files that make up an executable.
pub fn compile_executable(
    program: &mir::Program,
    sources: &SourceMap,
    options: &Options,
    phase: impl FnMut(&'static str, &mut dyn FnMut()),
) -> Result<Vec<Vec<u8>>, Error> {
    // Debug information describes the module as one unit.
    let may_divide = options.debug == Debug::None;
    generate(program, sources, options, (Output::Object, may_divide), phase)
}

fn generate(
    program: &mir::Program,
    sources: &SourceMap,
    options: &Options,
    (output, may_divide): (Output, bool),
    mut phase: impl FnMut(&'static str, &mut dyn FnMut()),
) -> Result<Vec<Vec<u8>>, Error> {
    let machine = Machine::new(options)?;
    let context = Context::create();
    if output == Output::Object && options.debug == Debug::None {
        target::discard_names(&context);
    }
    let module = machine.module(&context, &options.name);
    phase("codegen", &mut || {
        Unit::new(&context, &module, machine.data(), program, sources, options).translate();
        if let Err(flaw) = module.verify() {
            panic!("invalid LLVM IR: {}", flaw.to_string_lossy());
        }
    });
    let mut division = None;
    phase("optimize", &mut || {
        if options.level > 0 {
            if program.has_threads() {
                machine.run(&module, "always-inline");
            }
            division = prepare(&module, &machine, may_divide);
            if division.is_none() {
                machine.optimize(&module);
            }
        }
    });
    if let Some(division) = &division {
        return Ok(parts::compile(&module, division, &machine, phase));
    }
    let mut product = Vec::new();
    phase("emit", &mut || product = machine.emit(&module, output));
    Ok(vec![product])
}

/// Does the part of optimizing that needs the whole program, and finds how the rest could be shared.
fn prepare(module: &Module, machine: &Machine, may_divide: bool) -> Option<Division> {
    machine.run(module, pipeline::PREPARE);
    let outline = Outline::of(module);
    let sizes = inlining::limit_inlining(&outline, machine.settings.level, may_divide);
    Division::of(&outline, &sizes).filter(|_| may_divide)
}
