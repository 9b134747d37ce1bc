//! The machine to compile for, and LLVM's optimizer and back end for it.

use std::ffi::CStr;
use std::io::{Read, Seek};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::llvm_sys::core::LLVMContextSetDiscardValueNames;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetData, TargetMachine,
    TargetTriple,
};

use super::{Options, Output, pipeline};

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
    pub settings: Settings,
}

/// What makes a machine. Unlike the machine, it can go to another thread.
#[derive(Clone)]
pub(super) struct Settings {
    pub triple: String,
    pub cpu: String,
    pub features: String,
    pub level: u8,
}

impl Settings {
    pub fn machine(self) -> Option<Machine> {
        use OptimizationLevel::{Aggressive, Default, Less};
        let level = [OptimizationLevel::None, Less, Default, Aggressive][usize::from(self.level)];
        let triple = TargetTriple::create(&self.triple);
        let (relocation, model) = (RelocMode::PIC, CodeModel::Default);
        let target = Target::from_triple(&triple).ok()?;
        let machine = target.create_target_machine(
            &triple,
            &self.cpu,
            &self.features,
            level,
            relocation,
            model,
        )?;
        Some(Machine { machine, settings: self })
    }
}

impl Machine {
    pub fn new(options: &Options) -> Result<Machine, Error> {
        let host = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
        let triple = options.target.as_deref().unwrap_or(&host);
        let unknown_target = || Error::UnknownTarget(triple.to_owned());
        let (baseline, required_features) = initialize(triple).ok_or_else(unknown_target)?;
        let create = |cpu: &str, features: &str| {
            let [triple, cpu, features] = [triple, cpu, features].map(str::to_owned);
            Settings { triple, cpu, features, level: options.level }.machine()
        };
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
        machine.ok_or_else(unknown_target)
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
        self.run(module, &pipeline::optimize(self.settings.level));
    }

    /// Runs passes, given as LLVM's `opt -passes` takes them.
    pub fn run(&self, module: &Module, passes: &str) {
        let (options, vectorizes) = (PassBuilderOptions::create(), self.settings.level >= 2);
        options.set_loop_vectorization(vectorizes);
        options.set_loop_slp_vectorization(vectorizes);
        options.set_loop_interleaving(vectorizes);
        module.run_passes(passes, &self.machine, options).expect("LLVM has these passes");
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
    set_options();
    match triple.split('-').next()? {
        "x86_64" => {
            Target::initialize_x86(&parts);
            Some(("x86-64", "+64bit,+sse2"))
        }
        "aarch64" => {
            Target::initialize_aarch64(&parts);
            Some(("generic", ""))
        }
        _ => None,
    }
}

/// Sets those of LLVM's options that hold for the whole process.
fn set_options() {
    static ONCE: Once = Once::new();
    let arguments = [
        c"ferrule",
        // LLVM would turn a choice that feeds a load back into a branch. In a merge or a binary
        // search that branch cannot be predicted, and the loop takes twice as long.
        c"-x86-cmov-converter=false",
        // On a path that is seldom taken, even a release is better called than inlined.
        c"-inline-cold-callsite-threshold=10",
    ];
    let (count, arguments) = (arguments.len() as i32, arguments.map(CStr::as_ptr));
    // SAFETY: the count is the array's, and its strings are static and end in NUL.
    ONCE.call_once(|| unsafe {
        LLVMParseCommandLineOptions(count, arguments.as_ptr(), c"".as_ptr())
    });
}

/// Saves the time of keeping the names of local values distinct, where no one will read them.
pub(super) fn discard_names(context: &Context) {
    // SAFETY: the context is live.
    unsafe { LLVMContextSetDiscardValueNames(context.raw(), 1) };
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
