//! The ways into a program: C's `main`, and exported functions.

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::values::FunctionValue;

use super::Debug;
use super::counting::Change;
use super::unit::Unit;
use super::value::Value;
use super::writer::{Built, Odds, Writer, returned};
use crate::mir::FunctionId;

/// To print a struct or map, gdb 13 reads from its address as many bytes as its arrays hold, up to
/// this many. So that must not lead past the end of the stack.
const LARGEST_VALUE_IN_GDB: u32 = 1 << 16;

impl<'ctx> Unit<'_, 'ctx> {
    pub fn define_entry_points(&self) {
        let prepare = (!self.program.exports.is_empty()).then(|| self.define_preparation());
        if let Some(prepare) = prepare {
            for (signature, id) in &self.program.exports {
                self.define_export(signature, *id, prepare);
            }
        }
        if let Some(entry) = self.program.entry {
            self.define_main(entry, prepare);
        }
    }

    /// `prepare` is there if the program has exports or callbacks, which C may call
    /// before or after `main`.
    fn define_main(&self, entry: FunctionId, prepare: Option<FunctionValue<'ctx>>) {
        let c_int = self.context.i32_type();
        let signature =
            self.function_type(&[c_int.into(), self.pointer_type().into()], Some(c_int.into()));
        let mut main = self.add_function("main", signature, Linkage::External);
        if self.options.debug == Debug::Full {
            main = self.hide_main(main);
        }
        let w = Writer::new(self, main);
        if self.options.debug == Debug::Full {
            w.alloca(self.context.i8_type().array_type(LARGEST_VALUE_IN_GDB), "for_debugger");
        }
        let count = w.widen(w.parameter(0, "argc").into_int_value(), true);
        w.runtime("start", &[count.into(), w.parameter(1, "argv")]);
        if !self.program.externs.is_empty() {
            w.runtime("share_output", &[]);
        }
        if self.options.debug == Debug::Full {
            w.runtime("trace_faults", &[returned(w.runtime("call_stack_part", &[]))]);
        }
        match prepare {
            Some(prepare) => _ = w.call(prepare, &[]),
            None => w.initialize_globals(),
        }
        let mut status = w.get(crate::types::Type::INT, &w.call_from_outside(entry, None), 0);
        if prepare.is_some() {
            let release = self.define_release().as_global_value().as_pointer_value();
            w.runtime("finish_at_exit", &[release.into()]);
        } else {
            w.release_globals();
            status = returned(w.runtime("finish", &[status]));
        }
        w.return_scalar(w.builder.build_int_truncate(status.into_int_value(), c_int, "").built());
    }

    /// A debugger's `break main` should find only the user's. So C's just forwards to the function
    /// that this returns, and the linker, given `--wrap=main`, starts there and drops C's.
    fn hide_main(&self, main: FunctionValue<'ctx>) -> FunctionValue<'ctx> {
        let start = self.add_function("__wrap_main", main.get_type(), Linkage::External);
        main.set_section(Some(".text.main"));
        let w = Writer::new(self, main);
        let call = w.call(start, &main.get_params());
        call.add_attribute(AttributeLoc::Function, self.attribute("noinline", 0));
        w.return_scalar(returned(call));
        start
    }

    /// The first call, of an export or of `main`, starts the runtime and computes the constants.
    fn define_preparation(&self) -> FunctionValue<'ctx> {
        self.define_procedure("fer.library.prepare", |w| {
            let flag =
                self.add_static("fer.library.pending", self.int(1).into()).as_pointer_value();
            let pending = w.builder.build_load(self.context.i64_type(), flag, "pending").built();
            w.when(w.equals(pending.into_int_value(), 1), "first_call", Odds::Rare, || {
                w.builder.build_store(flag, w.int(0)).built();
                let is_library = self.program.entry.is_none();
                w.runtime(if is_library { "start_library" } else { "start_early" }, &[]);
                w.initialize_globals();
            });
        })
    }

    fn define_release(&self) -> FunctionValue<'ctx> {
        self.define_procedure("fer.constants.release", |w| w.release_globals())
    }

    fn define_procedure(
        &self,
        name: &str,
        body: impl FnOnce(&Writer<'_, 'ctx>),
    ) -> FunctionValue<'ctx> {
        let function = self.add_function(name, self.function_type(&[], None), Linkage::Internal);
        let w = Writer::new(self, function);
        body(&w);
        w.return_void();
        function
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    fn release_globals(&self) {
        for &(id, _) in &self.unit.program.startup {
            let (ty, global) = (self.unit.program.globals[id.0].ty, self.unit.global(id));
            self.change_counts(Change::Release(None), ty, &Value::at(global));
        }
    }

    fn initialize_globals(&self) {
        for &(id, initializer) in &self.unit.program.startup {
            let (ty, global) = (self.unit.program.globals[id.0].ty, self.unit.global(id));
            let value = self
                .call_from_outside(initializer, self.unit.stays_in_memory(ty).then_some(global));
            self.store(ty, global.into(), &value);
        }
    }

    /// Calls a function without parameters, from where there is no site to report.
    fn call_from_outside(
        &self,
        id: FunctionId,
        result: Option<inkwell::values::PointerValue<'ctx>>,
    ) -> Value<'ctx> {
        let site = self.unit.program.functions[id.0]
            .takes_site
            .then(|| self.unit.pointer_type().const_null());
        let arguments: Vec<_> = result.into_iter().chain(site).map(Into::into).collect();
        let call = self.call(self.unit.function(id), &arguments);
        result.map_or_else(|| self.receive(call), Value::at)
    }
}
