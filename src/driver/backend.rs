//! From the typed tree to MIR, IR, assembly or an object file.

use std::io::Write;

use super::{Timings, link};
use crate::codegen;
use crate::diagnostic::Diagnostic;
use crate::listing::{Form, Notes, annotate_assembly, annotate_ir, select_function};
use crate::mir;
use crate::source::{FileId, SourceMap};
use crate::tree;

#[derive(Clone, Debug, Default, Hash)]
pub struct Options {
    /// From 0 to 3.
    pub level: u8,
    /// A name or `native`. `None` is the target's portable baseline.
    pub cpu: Option<String>,
    pub trap_overflow: bool,
    pub report_copies: bool,
    /// Whether IR and assembly show source lines and operator rules as comments.
    pub annotate: bool,
    /// The only function that a text product shows.
    pub function: Option<String>,
    pub inspection: mir::Inspection,
    /// With the target, and whether to emit debug information.
    pub link: link::Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Mir,
    Ir,
    Bitcode,
    Assembly,
    Object,
}

pub fn compile(
    program: tree::Program,
    sources: &SourceMap,
    options: &Options,
    product: Product,
    timings: &mut Timings,
) -> Result<Vec<u8>, Diagnostic> {
    let notes = (options.annotate)
        .then(|| Notes::new(&program, sources, options.level > 0, options.trap_overflow));
    let bytes = translate(program, sources, options, product, timings)?;
    let form = match product {
        Product::Mir => Form::Mir,
        Product::Ir => Form::Ir,
        Product::Assembly => Form::Assembly,
        Product::Bitcode | Product::Object => return Ok(bytes),
    };
    let text = String::from_utf8_lossy(&bytes);
    let text = match (&notes, form) {
        (Some(notes), Form::Ir) if options.link.debug => annotate_ir(&text, &text, notes),
        (Some(notes), Form::Ir) => {
            let plain = codegen::without_debug_information(&text, sources.name(FileId(0)));
            annotate_ir(&plain, &text, notes)
        }
        (Some(notes), Form::Assembly) => {
            let target = options.link.target.as_deref().unwrap_or(std::env::consts::ARCH);
            annotate_assembly(&text, notes, target, options.link.debug)
        }
        _ => text.into_owned(),
    };
    match &options.function {
        Some(name) => select_function(&text, form, name).map(String::into_bytes).map_err(|e| *e),
        None => Ok(text.into_bytes()),
    }
}

/// The object files to link into an executable.
pub fn compile_executable(
    program: tree::Program,
    sources: &SourceMap,
    options: &Options,
    timings: &mut Timings,
) -> Result<Vec<Vec<u8>>, Diagnostic> {
    let program = lower(program, options, timings);
    let options = codegen_options(sources, options);
    codegen::compile_executable(&program, sources, &options, |name, work| {
        timings.measure(name, work)
    })
    .map_err(describe)
}

fn translate(
    program: tree::Program,
    sources: &SourceMap,
    options: &Options,
    product: Product,
    timings: &mut Timings,
) -> Result<Vec<u8>, Diagnostic> {
    let program = lower(program, options, timings);
    let output = match product {
        Product::Mir => return Ok(program.to_string().into_bytes()),
        Product::Ir => codegen::Output::Ir,
        Product::Bitcode => codegen::Output::Bitcode,
        Product::Assembly => codegen::Output::Assembly,
        Product::Object => codegen::Output::Object,
    };
    let options = codegen_options(sources, options);
    codegen::compile(&program, sources, &options, output, |name, work| timings.measure(name, work))
        .map_err(describe)
}

fn lower(program: tree::Program, options: &Options, timings: &mut Timings) -> mir::Program {
    let has_no_way_in =
        program.entry.is_none() && program.exports.iter().all(|(c, _)| c.is_callback());
    let lowering = mir::Options {
        optimize: options.level > 0,
        trap_overflow: options.trap_overflow,
        report_copies: options.report_copies,
        debug: options.link.debug,
        keep_unused: options.level == 0 || has_no_way_in || options.function.is_some(),
    };
    // A closed standard error must not stop the build.
    let show = |stage: &str, program: &mir::Program| {
        _ = write!(std::io::stderr(), "// after {stage}\n{program}");
    };
    timings.measure("mir", || mir::build(program, &lowering, &options.inspection, show))
}

fn codegen_options(sources: &SourceMap, options: &Options) -> codegen::Options {
    codegen::Options {
        level: options.level,
        cpu: options.cpu.clone(),
        target: options.link.target.clone(),
        debug: match (options.link.debug, options.annotate) {
            (true, _) => codegen::Debug::Full,
            (false, true) => codegen::Debug::Lines,
            (false, false) => codegen::Debug::None,
        },
        name: sources.name(FileId(0)).to_owned(),
    }
}

fn describe(error: codegen::Error) -> Diagnostic {
    match error {
        codegen::Error::UnknownTarget(triple) => {
            Diagnostic::error(370, format!("unknown target `{}`", triple.escape_debug()))
                .hint("the targets are x86_64-unknown-linux-gnu and aarch64-unknown-linux-gnu")
        }
        codegen::Error::UnknownCpu { cpu, target } => {
            Diagnostic::error(371, format!("`{}` is no processor of {target}", cpu.escape_debug()))
                .hint("use a name that LLVM knows, such as `x86-64-v3`, `znver4` or `apple-m1`")
                .note("`native` is this machine's processor, so it cannot serve for another target")
        }
    }
}
