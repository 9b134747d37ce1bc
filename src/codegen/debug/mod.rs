//! DWARF for the user's functions. Library code has no lines, so a debugger steps over it.

mod scopes;
mod types;

use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DIScope, DWARFEmissionKind, DWARFSourceLanguage,
    DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::FunctionValue;

pub(super) use self::scopes::Scopes;
use self::types::Descriptions;
use super::unit::Unit;
use super::writer::Writer;
use super::{Debug, Options};
use crate::mir::Function;
use crate::source::FileId;

/// The runtime reads this version to print a call stack, and finds the unit by its producer.
const DWARF_VERSION: u64 = 4;
const PRODUCER: &str = concat!("ferrule ", env!("CARGO_PKG_VERSION"));

pub(super) struct DebugInfo<'ctx> {
    builder: DebugInfoBuilder<'ctx>,
    /// What the names of the source files are relative to.
    folder: String,
    types: std::cell::OnceCell<Descriptions<'ctx>>,
}

impl<'ctx> DebugInfo<'ctx> {
    pub fn new(
        context: &'ctx Context,
        module: &Module<'ctx>,
        options: &Options,
    ) -> DebugInfo<'ctx> {
        let versions = [
            ("Debug Info Version", debug_metadata_version().into()),
            ("Dwarf Version", DWARF_VERSION),
        ];
        for (name, version) in versions {
            let version = context.i32_type().const_int(version, false);
            module.add_basic_value_flag(name, FlagBehavior::Warning, version);
        }
        let (kind, folder) = match options.debug {
            Debug::Full => (DWARFEmissionKind::Full, std::env::current_dir().ok()),
            Debug::Lines | Debug::None => (DWARFEmissionKind::LineTablesOnly, None),
        };
        let folder = folder.map_or(".".into(), |folder| folder.display().to_string());
        let (language, optimized) = (DWARFSourceLanguage::C, options.level > 0);
        let (builder, _) = module.create_debug_info_builder(
            true,
            language,
            &options.name,
            &folder,
            PRODUCER,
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
        DebugInfo { builder, folder, types: Default::default() }
    }

    fn file(&self, unit: &Unit<'_, 'ctx>, file: FileId) -> DIFile<'ctx> {
        self.builder.create_file(unit.sources.name(file), &self.folder)
    }

    fn describe_function(
        &self,
        unit: &Unit<'_, 'ctx>,
        source: &Function,
        function: FunctionValue<'ctx>,
    ) -> DIScope<'ctx> {
        let file = self.file(unit, source.span.file);
        let (line, _) = unit.sources.position(source.span);
        self.subprogram(unit, function, &plain_name(&source.name), (file, line), DIFlags::ZERO)
    }

    /// When LLVM inlines the user's code into a function without debug information, that of the
    /// user's code is lost too. So an optimised build gives every other function some, without lines.
    pub fn describe_artificial(&self, w: &Writer<'_, 'ctx>) {
        let unit = w.unit;
        if unit.optimizes() {
            let name = w.function.get_name().to_string_lossy();
            let file = self.builder.create_file("<library>", "");
            let scope = self.subprogram(unit, w.function, &name, (file, 0), DIFlags::ARTIFICIAL);
            let nowhere = self.builder.create_debug_location(unit.context, 0, 0, scope, None);
            w.builder.set_current_debug_location(nowhere);
        }
    }

    fn subprogram(
        &self,
        unit: &Unit<'_, 'ctx>,
        function: FunctionValue<'ctx>,
        name: &str,
        (file, line): (DIFile<'ctx>, u32),
        flags: DIFlags,
    ) -> DIScope<'ctx> {
        let ty = self.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let subprogram = self.builder.create_function(
            file.as_debug_info_scope(),
            name,
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            flags,
            unit.optimizes(),
        );
        function.set_subprogram(subprogram);
        subprogram.as_debug_info_scope()
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }
}

/// A function's name as its own file spells it, so that `break area` finds every instance of
/// `geometry.area<T>`. A closure keeps the name of the function that it is in.
fn plain_name(full: &str) -> String {
    let path = full.split('<').next().unwrap_or(full);
    let name = path.rsplit('.').find(|&part| part != "closure").unwrap_or(path);
    if full.contains(".closure") { format!("{name}.closure") } else { name.to_owned() }
}
