//! DWARF for the user's functions. Library code has none, so a debugger steps over it.

use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFlags, DIFlagsConstants, DILocation, DIScope, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::FunctionValue;

use super::unit::Unit;
use super::{Debug, Options};
use crate::check::tree::Origin;
use crate::mir::Function;
use crate::source::Span;

pub(super) struct DebugInfo<'ctx> {
    builder: DebugInfoBuilder<'ctx>,
}

impl<'ctx> DebugInfo<'ctx> {
    pub fn new(
        context: &'ctx Context,
        module: &Module<'ctx>,
        options: &Options,
    ) -> DebugInfo<'ctx> {
        let version = context.i32_type().const_int(debug_metadata_version().into(), false);
        module.add_basic_value_flag("Debug Info Version", FlagBehavior::Warning, version);
        let kind = match options.debug {
            Debug::Full => DWARFEmissionKind::Full,
            Debug::Lines | Debug::None => DWARFEmissionKind::LineTablesOnly,
        };
        let (language, optimized) = (DWARFSourceLanguage::C, options.level > 0);
        let (builder, _) = module.create_debug_info_builder(
            true,
            language,
            &options.name,
            ".",
            "ferrule",
            optimized,
            "",
            0,
            "",
            kind,
            0,
            false,
            false,
            "",
            "",
        );
        DebugInfo { builder }
    }

    pub fn describe_function(
        &self,
        unit: &Unit<'_, 'ctx>,
        source: &Function,
        function: FunctionValue<'ctx>,
    ) -> Option<DIScope<'ctx>> {
        if source.origin != Origin::User {
            return None;
        }
        let file = self.builder.create_file(unit.sources.name(source.span.file), ".");
        let (line, _) = unit.sources.position(source.span);
        let ty = self.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let subprogram = self.builder.create_function(
            file.as_debug_info_scope(),
            &source.name,
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            DIFlags::ZERO,
            unit.optimizes(),
        );
        function.set_subprogram(subprogram);
        Some(subprogram.as_debug_info_scope())
    }

    pub fn location(
        &self,
        unit: &Unit<'_, 'ctx>,
        scope: DIScope<'ctx>,
        span: Span,
    ) -> DILocation<'ctx> {
        let (line, column) = unit.sources.position(span);
        self.builder.create_debug_location(unit.context, line, column, scope, None)
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }
}
