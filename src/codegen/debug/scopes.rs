//! The lines and variables of one function.

use inkwell::debug_info::{AsDIScope, DILocation, DIScope};
use inkwell::llvm_sys::debuginfo::{
    LLVMDIBuilderCreateAutoVariable, LLVMDIBuilderCreateParameterVariable,
    LLVMDIBuilderInsertDeclareRecordAtEnd, LLVMDIFlagZero,
};
use inkwell::values::{AsValueRef, PointerValue};
use rustc_hash::{FxHashMap, FxHashSet};

use super::DebugInfo;
use super::types::Descriptions;
use crate::codegen::Debug;
use crate::codegen::unit::Unit;
use crate::codegen::writer::{Built, Writer};
use crate::mir::{Function, Local, Variable};
use crate::source::{FileId, Span};
use crate::tree::Origin;
use crate::types::Type;

/// LLVM's work grows with the square of the depth, so variables past it share a block.
const MAX_DEPTH: usize = 100;
const DW_OP_DEREF: i64 = 6;
const DW_OP_PLUS_UCONST: i64 = 0x23;

/// What a debugger is told of a variable.
struct Shown<'a> {
    name: &'a str,
    ty: Type,
    span: Span,
    /// Its position among the parameters, if it is one.
    parameter: Option<usize>,
}

/// Each variable opens a block that lasts until its last use. So a debugger shows no variable before
/// it is set, and the right one of two with the same name.
pub struct Scopes<'u, 'ctx> {
    unit: &'u Unit<'u, 'ctx>,
    debug: &'u DebugInfo<'ctx>,
    source: &'u Function,
    function: DIScope<'ctx>,
    /// The open blocks, outermost first, each with the position of its last statement.
    blocks: Vec<(DIScope<'ctx>, usize)>,
    /// For statements that were inlined from other files.
    foreign: FxHashMap<FileId, DIScope<'ctx>>,
    declared: FxHashSet<Local>,
}

impl<'u, 'ctx> Scopes<'u, 'ctx> {
    /// `None` if the function gets no debug information.
    pub fn new(w: &Writer<'u, 'ctx>, source: &'u Function) -> Option<Scopes<'u, 'ctx>> {
        let unit = w.unit;
        let debug = unit.debug.as_ref().filter(|_| source.origin == Origin::User)?;
        let function = debug.describe_function(unit, source, w.function);
        // The prologue has no line, which is how a debugger knows to skip it.
        w.builder.unset_current_debug_location();
        let (blocks, foreign, declared) = Default::default();
        Some(Scopes { unit, debug, source, function, blocks, foreign, declared })
    }

    /// Attributes what is written next to the statement at this position in the body.
    pub fn move_to(&mut self, w: &Writer<'_, 'ctx>, position: usize, span: Span) {
        while self.blocks.pop_if(|(_, end)| *end < position).is_some() {}
        let scope = if span.file == self.source.span.file {
            self.innermost()
        } else if let Some(&known) = self.foreign.get(&span.file) {
            known
        } else {
            let block = self.block(self.function, span);
            *self.foreign.entry(span.file).or_insert(block)
        };
        w.builder.set_current_debug_location(self.location(scope, span));
    }

    /// Whether a debugger should know the local, and does not yet.
    pub fn wants(&self, local: Local) -> bool {
        let variable = self.source.variable(local);
        self.unit.options.debug == Debug::Full
            && (variable.name.is_some() || self.unit.shapes.holds_captures(self.source, local))
            && self.unit.layout(variable.ty).size > 0
            && !self.declared.contains(&local)
    }

    /// Declares a variable that has just been set, and is last used at the position `end`.
    pub fn open(
        &mut self,
        w: &Writer<'_, 'ctx>,
        local: Local,
        slot: PointerValue<'ctx>,
        end: usize,
    ) {
        if self.blocks.len() < MAX_DEPTH {
            self.blocks.push((self.block(self.innermost(), self.source.variable(local).span), end));
        } else if let Some((_, shared_end)) = self.blocks.last_mut() {
            *shared_end = end.max(*shared_end);
        }
        self.declare(w, local, slot, &[]);
    }

    pub fn receive(&mut self, w: &Writer<'_, 'ctx>, local: Local, place: PointerValue<'ctx>) {
        if place.as_instruction().is_some() {
            return self.declare(w, local, place, &[]);
        }
        // The caller's address is in a register that will be reused, so keep a copy in the frame.
        let slot = w.alloca(place.get_type(), "");
        w.builder.build_store(slot, place).built();
        self.declare(w, local, slot, &[DW_OP_DEREF]);
    }

    /// Declares a local that `steps` lead to from `slot`, or for a closure each of its captures.
    fn declare(
        &mut self,
        w: &Writer<'_, 'ctx>,
        local: Local,
        slot: PointerValue<'ctx>,
        steps: &[i64],
    ) {
        self.declared.insert(local);
        let &Variable { ref name, ty, span, .. } = self.source.variable(local);
        if let Some(name) = name {
            let parameter = Some(local.0).filter(|&at| at < self.source.parameter_count);
            return self.describe(w, Shown { name, ty, span, parameter }, slot, steps);
        }
        let (captures, record) = (self.unit.shapes.types.fields(ty), self.unit.record(ty, None));
        for (capture, &(ty, offset)) in captures.iter().zip(&record.fields) {
            if self.unit.layout(ty).size > 0 {
                let steps = [steps, &[DW_OP_PLUS_UCONST, offset as i64]].concat();
                self.describe(
                    w,
                    Shown { name: &capture.name, ty, span, parameter: None },
                    slot,
                    &steps,
                );
            }
        }
    }

    fn describe(
        &self,
        w: &Writer<'_, 'ctx>,
        variable: Shown,
        slot: PointerValue<'ctx>,
        steps: &[i64],
    ) {
        let (unit, name) = (self.unit, variable.name);
        let ty = self.debug.types.get_or_init(|| Descriptions::of_variables(unit)).get(variable.ty);
        let (line, _) = unit.sources.position(variable.span);
        let location = self.location(self.innermost(), variable.span).as_mut_ptr();
        let expression = self.debug.builder.create_expression(steps.to_vec()).as_mut_ptr();
        let file = self.debug.file(unit, variable.span.file).as_mut_ptr();
        let (builder, scope) = (self.debug.builder.as_mut_ptr(), self.innermost().as_mut_ptr());
        let (text, size, keep, flags) = (name.as_ptr().cast(), name.len(), 1, LLVMDIFlagZero);
        // SAFETY: every handle is live, of the kind asked for, and from the builder's context.
        // inkwell's wrappers cannot take a type that they did not make.
        unsafe {
            let described = if let Some(position) = variable.parameter {
                let number = position as u32 + 1;
                LLVMDIBuilderCreateParameterVariable(
                    builder, scope, text, size, number, file, line, ty, keep, flags,
                )
            } else {
                LLVMDIBuilderCreateAutoVariable(
                    builder, scope, text, size, file, line, ty, keep, flags, 0,
                )
            };
            let (slot, block) = (slot.as_value_ref(), w.current_block().as_mut_ptr());
            LLVMDIBuilderInsertDeclareRecordAtEnd(
                builder, slot, described, expression, location, block,
            );
        }
    }

    fn innermost(&self) -> DIScope<'ctx> {
        self.blocks.last().map_or(self.function, |&(block, _)| block)
    }

    fn block(&self, parent: DIScope<'ctx>, start: Span) -> DIScope<'ctx> {
        let (line, column) = self.unit.sources.position(start);
        let file = self.debug.file(self.unit, start.file);
        self.debug.builder.create_lexical_block(parent, file, line, column).as_debug_info_scope()
    }

    fn location(&self, scope: DIScope<'ctx>, span: Span) -> DILocation<'ctx> {
        let (line, column) = self.unit.sources.position(span);
        self.debug.builder.create_debug_location(self.unit.context, line, column, scope, None)
    }
}
