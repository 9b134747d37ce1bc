//! The machine to compile for, and LLVM's optimizer and back end for it.

use std::ffi::CStr;
use std::io::{Read, Seek};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetData, TargetMachine,
    TargetTriple,
};

use super::{Options, Output};

#[derive(Debug)]
pub enum Error {
    UnknownTarget(String),
    UnknownCpu { cpu: String, target: String },
}

/// The name and features of the processor that the compiler runs on.
pub fn host_cpu() -> (String, String) {
    let (name, features) =
        (TargetMachine::get_host_cpu_name(), TargetMachine::get_host_cpu_features());
    (name.to_string_lossy().into_owned(), features.to_string_lossy().into_owned())
}

pub(super) struct Machine {
    machine: TargetMachine,
    level: u8,
}

impl Machine {
    pub fn new(options: &Options) -> Result<Machine, Error> {
        let host = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
        let triple = options.target.as_deref().unwrap_or(&host);
        let unknown_target = || Error::UnknownTarget(triple.to_owned());
        let (baseline, required_features) = initialize(triple).ok_or_else(unknown_target)?;
        let create =
            |cpu: &str, features: &str| create_machine(triple, cpu, features, options.level);
        let machine = match options.cpu.as_deref() {
            None => create(baseline, ""),
            Some("native") if triple.starts_with(std::env::consts::ARCH) => {
                let (cpu, features) = host_cpu();
                create(&cpu, &features)
            }
            Some(cpu) => {
                let (machine, complained) = muffled(|| create(cpu, required_features));
                if complained {
                    return Err(Error::UnknownCpu {
                        cpu: cpu.to_owned(),
                        target: triple.to_owned(),
                    });
                }
                machine
            }
        };
        Ok(Machine { machine: machine.ok_or_else(unknown_target)?, level: options.level })
    }

    pub fn at_level_zero(&self) -> Machine {
        let (triple, cpu) = (self.machine.get_triple(), self.machine.get_cpu());
        let [triple, cpu, features] =
            [triple.as_str(), &cpu, self.machine.get_feature_string()].map(CStr::to_string_lossy);
        let machine = create_machine(&triple, &cpu, &features, 0);
        Machine { machine: machine.expect("it was made at another level"), level: 0 }
    }

    pub fn data(&self) -> TargetData {
        self.machine.get_target_data()
    }

    pub fn module<'ctx>(&self, context: &'ctx Context, name: &str) -> Module<'ctx> {
        let module = context.create_module(name);
        module.set_triple(&self.machine.get_triple());
        module.set_data_layout(&self.data().get_data_layout());
        module
    }

    pub fn optimize(&self, module: &Module) {
        if self.level == 0 {
            return;
        }
        let options = PassBuilderOptions::create();
        options.set_loop_vectorization(self.level >= 2);
        options.set_loop_slp_vectorization(self.level >= 2);
        options.set_loop_interleaving(self.level >= 2);
        let pipeline = format!("default<O{}>", self.level);
        module.run_passes(&pipeline, &self.machine, options).expect("LLVM has this pipeline");
    }

    /// Turns what is marked `available_externally` into declarations.
    pub fn drop_external_definitions(&self, module: &Module) {
        let options = PassBuilderOptions::create();
        module.run_passes("elim-avail-extern", &self.machine, options).expect("LLVM has this pass");
    }

    pub fn emit(&self, module: &Module, output: Output) -> Vec<u8> {
        let file = |kind: FileType| {
            let buffer = self.machine.write_to_memory_buffer(module, kind);
            buffer.expect("both targets have assemblers").as_slice().to_vec()
        };
        match output {
            Output::Ir => module.print_to_string().to_bytes().to_vec(),
            Output::Bitcode => module.write_bitcode_to_memory().as_slice().to_vec(),
            Output::Assembly => file(FileType::Assembly),
            Output::Object => file(FileType::Object),
        }
    }
}

/// Returns the baseline processor, and the features that the ABI needs on any processor.
fn initialize(triple: &str) -> Option<(&'static str, &'static str)> {
    let parts =
        InitializationConfig { asm_parser: false, disassembler: false, ..Default::default() };
    match triple.split('-').next()? {
        "x86_64" => {
            Target::initialize_x86(&parts);
            keep_conditional_moves();
            Some(("x86-64", "+64bit,+sse2"))
        }
        "aarch64" => {
            Target::initialize_aarch64(&parts);
            Some(("generic", ""))
        }
        _ => None,
    }
}

/// LLVM would turn a choice that feeds a load back into a branch. In a merge or a binary search
/// that branch cannot be predicted, and the loop takes twice as long.
fn keep_conditional_moves() {
    static ONCE: Once = Once::new();
    let arguments = [c"ferrule".as_ptr(), c"-x86-cmov-converter=false".as_ptr()];
    // SAFETY: the count is the array's, and its strings are static and end in NUL.
    ONCE.call_once(|| unsafe { LLVMParseCommandLineOptions(2, arguments.as_ptr(), c"".as_ptr()) });
}

fn create_machine(triple: &str, cpu: &str, features: &str, level: u8) -> Option<TargetMachine> {
    use OptimizationLevel::{Aggressive, Default, Less};
    let level = [OptimizationLevel::None, Less, Default, Aggressive][usize::from(level)];
    let triple = TargetTriple::create(triple);
    let target = Target::from_triple(&triple).ok()?;
    target.create_target_machine(&triple, cpu, features, level, RelocMode::PIC, CodeModel::Default)
}

/// Runs `action` with standard error diverted, and says whether it wrote there. LLVM's C interface
/// has no other way to tell that it does not know a processor.
fn muffled<T>(action: impl FnOnce() -> T) -> (T, bool) {
    let (Ok(mut sink), Ok(original)) =
        (tempfile::tempfile(), std::io::stderr().as_fd().try_clone_to_owned())
    else {
        return (action(), false);
    };
    let divert = |to: &dyn AsRawFd| {
        // SAFETY: `to` is open, and `dup2` touches no memory and leaves standard error open.
        unsafe { libc::dup2(to.as_raw_fd(), libc::STDERR_FILENO) };
    };
    divert(&sink);
    let result = action();
    divert(&original);
    (result, sink.rewind().is_ok() && sink.read_exact(&mut [0]).is_ok())
}
