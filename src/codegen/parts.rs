//! Compiles the parts of a divided module, on as many processors as there are.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;

use super::Output;
use super::split::Division;
use super::target::{Machine, Settings, discard_names};

/// Some of LLVM's passes recurse along a function's chains of values.
const STACK_SIZE: usize = 64 << 20;

/// One of LLVM's contexts serves one thread, so a part reads the module from bitcode into its own.
struct Work<'a> {
    bitcode: &'a [u8],
    division: &'a Division,
    settings: &'a Settings,
    /// The first part that no thread has taken.
    next: AtomicUsize,
    objects: Vec<OnceLock<Vec<u8>>>,
}

/// The object file of each part. `phase` times this thread's share of the work.
pub(super) fn compile(
    module: &Module,
    division: &Division,
    machine: &Machine,
    mut phase: impl FnMut(&'static str, &mut dyn FnMut()),
) -> Vec<Vec<u8>> {
    division.share_symbols(module);
    let bitcode = module.write_bitcode_to_memory();
    let objects = vec![OnceLock::new(); division.parts];
    let (bitcode, settings, next) = (bitcode.as_slice(), &machine.settings, AtomicUsize::new(1));
    let work = Work { bitcode, division, settings, next, objects };
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(division.parts);
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        let start = |_| {
            let builder = thread::Builder::new().stack_size(STACK_SIZE);
            builder.spawn_scoped(scope, || work.take_parts()).ok()
        };
        let mut helpers: Vec<_> = (1..threads).filter_map(start).collect();
        phase("optimize", &mut || work.optimize(0, module, machine));
        phase("emit", &mut || {
            work.emit(0, module, machine);
            work.take_parts();
            for helper in helpers.drain(..) {
                helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
    });
    work.objects.into_iter().map(|it| it.into_inner().expect("every part was taken")).collect()
}

impl Work<'_> {
    fn take_parts(&self) {
        let taken = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        for part in taken.take_while(|&part| part < self.division.parts) {
            let context = Context::create();
            discard_names(&context);
            let buffer = MemoryBuffer::create_from_memory_range(self.bitcode, "part");
            let module = Module::parse_bitcode_from_buffer(&buffer, &context);
            let module = module.expect("LLVM reads what it wrote");
            let is_optimized = self.division.unoptimized != Some(part);
            let level = if is_optimized { self.settings.level } else { 0 };
            let machine = Settings { level, ..self.settings.clone() }.machine();
            let machine = machine.expect("these settings made the first machine");
            self.optimize(part, &module, &machine);
            self.emit(part, &module, &machine);
        }
    }

    fn optimize(&self, part: usize, module: &Module, machine: &Machine) {
        self.division.keep_only(part, module, machine);
        machine.optimize(module);
    }

    fn emit(&self, part: usize, module: &Module, machine: &Machine) {
        self.objects[part].get_or_init(|| machine.emit(module, Output::Object));
    }
}
