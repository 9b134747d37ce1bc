//! The LLVM module under construction, and everything in it that is made once and shared.

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use inkwell::AddressSpace;
use inkwell::attributes::AttributeLoc;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetData;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType, PointerType};
use inkwell::values::{FunctionValue, IntValue, MetadataValue, PointerValue};
use rustc_hash::FxHashMap;

use super::alias::Tag;
use super::body::Body;
use super::debug::DebugInfo;
use super::layout::{Layout, Record};
use super::literal::Static;
use super::odds::Failures;
use super::writer::Writer;
use super::{Debug, Options, twins};
use crate::mir::{
    Aggregate, Function, FunctionId, Program, Rvalue, Shapes, Statement, StatementKind,
};
use crate::source::SourceMap;
use crate::tree::Origin;
use crate::types::Type;

/// In MIR statements. LLVM's optimizer takes about quadratic time in a function's length, so a
/// longer one is compiled as at `-O0`. What it calls is still optimized.
const LARGEST_OPTIMIZED: usize = 12_000;

/// Each part of a literal is a store, and long runs of stores are the optimizer's worst case.
fn weight(function: &Function) -> usize {
    let weigh = |statement: &Statement| match &statement.kind {
        StatementKind::Let(_, Rvalue::Aggregate(Aggregate::Array, parts)) => 1 + 4 * parts.len(),
        _ => 1,
    };
    function.body.iter().map(weigh).sum()
}

fn returns(function: &Function) -> bool {
    function.body.iter().any(|statement| matches!(statement.kind, StatementKind::Return(_)))
}

/// A table that may be filled while one of its entries is being made.
pub(super) struct Cache<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(RefCell::default())
    }
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn get_or(&self, key: K, make: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.borrow().get(&key) {
            return known.clone();
        }
        let value = make();
        self.0.borrow_mut().insert(key, value.clone());
        value
    }
}

pub(super) struct Unit<'a, 'ctx> {
    pub context: &'ctx Context,
    pub module: &'a Module<'ctx>,
    pub target: TargetData,
    pub program: &'a Program,
    pub shapes: &'a Shapes,
    pub sources: &'a SourceMap,
    pub options: &'a Options,
    /// Whether the program has a parallel loop.
    pub has_threads: bool,
    pub debug: Option<DebugInfo<'ctx>>,
    /// Whether calls to C must keep `errno` for `c::errno()`.
    pub reads_errno: bool,
    pub layouts: Cache<Type, Rc<Layout<'ctx>>>,
    pub records: Cache<(Type, Option<usize>), Rc<Record<'ctx>>>,
    pub tags: Cache<Tag, MetadataValue<'ctx>>,
    pub statics: Cache<Static, PointerValue<'ctx>>,
    pub always_fails: Cache<FunctionId, bool>,
    functions: Cache<FunctionId, FunctionValue<'ctx>>,
    helpers: Cache<(&'static str, Type), FunctionValue<'ctx>>,
}

impl<'a, 'ctx> Unit<'a, 'ctx> {
    pub fn new(
        context: &'ctx Context,
        module: &'a Module<'ctx>,
        target: TargetData,
        program: &'a Program,
        sources: &'a SourceMap,
        options: &'a Options,
    ) -> Unit<'a, 'ctx> {
        Unit {
            context,
            module,
            target,
            program,
            shapes: &program.shapes,
            sources,
            options,
            has_threads: program.has_threads(),
            debug: (options.debug != Debug::None).then(|| DebugInfo::new(context, module, options)),
            reads_errno: super::foreign::reads_errno(program),
            layouts: Cache::default(),
            records: Cache::default(),
            tags: Cache::default(),
            statics: Cache::default(),
            always_fails: Cache::default(),
            functions: Cache::default(),
            helpers: Cache::default(),
        }
    }

    /// The user's functions come first in the module, in source order.
    pub fn translate(&self) {
        let mut compiled: Vec<FunctionId> = self.program.compiled().collect();
        compiled.sort_by_key(|id| {
            let function = &self.program.functions[id.0];
            (function.origin != Origin::User, function.span)
        });
        compiled.iter().for_each(|&id| _ = self.function(id));
        self.define_entry_points();
        compiled.iter().for_each(|&id| {
            Body::translate(self, &self.program.functions[id.0], self.function(id))
        });
        if self.optimizes() {
            self.tag_errno();
            for id in self
                .has_threads
                .then(|| twins::inlined_by_force(self.program))
                .into_iter()
                .flatten()
            {
                self.mark(self.function(id), AttributeLoc::Function, &["alwaysinline"]);
            }
            // Or the optimizer would delete or inline away what the user asked to see.
            self.program
                .kept
                .iter()
                .for_each(|&id| self.function(id).set_linkage(Linkage::External));
        }
        if let Some(debug) = &self.debug {
            debug.finish();
        }
    }

    pub fn optimizes(&self) -> bool {
        self.options.level > 0
    }

    pub fn int(&self, value: i64) -> IntValue<'ctx> {
        self.context.i64_type().const_int(value as u64, true)
    }

    pub fn pointer_type(&self) -> PointerType<'ctx> {
        self.context.ptr_type(AddressSpace::default())
    }

    pub fn function_type(
        &self,
        parameters: &[BasicTypeEnum<'ctx>],
        result: Option<BasicTypeEnum<'ctx>>,
    ) -> FunctionType<'ctx> {
        let parameters: Vec<BasicMetadataTypeEnum> =
            parameters.iter().map(|&ty| ty.into()).collect();
        match result {
            Some(result) => result.fn_type(&parameters, false),
            None => self.context.void_type().fn_type(&parameters, false),
        }
    }

    /// The `fer.` prefix keeps a function called `write` or `main` apart from C's.
    pub fn function(&self, id: FunctionId) -> FunctionValue<'ctx> {
        self.functions.get_or(id, || {
            let source = &self.program.functions[id.0];
            let prefix = if source.origin == Origin::User || !source.name.contains('.') {
                "fer."
            } else {
                ""
            };
            let function = self.add_function(
                &format!("{prefix}{}", source.name),
                self.signature(source),
                Linkage::Internal,
            );
            self.describe_parameters(function, source);
            if self.optimizes() && weight(source) > LARGEST_OPTIMIZED {
                self.mark(function, AttributeLoc::Function, &["optnone", "noinline"]);
            }
            // What never returns may be the whole program, ending in `exit`.
            if self.optimizes() && returns(source) && Failures::is_certain(self, id) {
                self.mark(function, AttributeLoc::Function, &["cold"]);
            }
            function
        })
    }

    pub fn add_function(
        &self,
        name: &str,
        ty: FunctionType<'ctx>,
        linkage: Linkage,
    ) -> FunctionValue<'ctx> {
        const ASYNCHRONOUS_TABLES: u64 = 2;
        self.make_way_for(name);
        let function = self.module.add_function(name, ty, Some(linkage));
        self.mark(function, AttributeLoc::Function, &["nounwind"]);
        self.set(function, "uwtable", ASYNCHRONOUS_TABLES);
        // Endless recursion must hit the guard page, not become a loop or leap over the page.
        self.set_text(function, "disable-tail-calls", "true");
        self.set_text(function, "probe-stack", "inline-asm");
        if self.options.debug == Debug::Full {
            self.set_text(function, "frame-pointer", "all");
        }
        function
    }

    /// Static data can have any name, but C knows a function only by its own.
    pub fn make_way_for(&self, symbol: &str) {
        if let Some(data) = self.module.get_global(symbol) {
            data.set_name(&format!("{symbol}.data"));
        }
    }

    /// The function that does `job` for values of type `ty`, written by `define` on first use.
    /// `Type::VOID` marks one that serves every type. A helper may call itself.
    pub fn helper(
        &self,
        (job, ty): (&'static str, Type),
        signature: impl FnOnce() -> FunctionType<'ctx>,
        define: impl FnOnce(&Writer<'_, 'ctx>),
    ) -> FunctionValue<'ctx> {
        let mut is_new = false;
        let function = self.helpers.get_or((job, ty), || {
            is_new = true;
            let argument = if ty == Type::VOID {
                String::new()
            } else {
                format!("<{}>", self.shapes.types.name(ty))
            };
            self.add_function(&format!("rc.{job}{argument}"), signature(), Linkage::Internal)
        });
        if is_new {
            define(&Writer::new(self, function));
        }
        function
    }
}
