//! The signatures of `extern` and `export` functions, as C sees them.

use rustc_hash::FxHashMap;

use super::body::Body;
use crate::check::calls::MATH;
use crate::check::errors;
use crate::library;
use crate::resolve::{Template, TypeSyntax};
use crate::source::Span;
use crate::syntax::ast::{self, Linkage, ParameterMode};
use crate::tree::{CSignature, CType, ExternId, FunctionId};
use crate::types::Type;

/// Whether an export of this name would take the place of something that the program relies on.
fn is_reserved(symbol: &str) -> bool {
    matches!(symbol, "main" | "_start" | "_init" | "_fini")
        || symbol.starts_with("__")
        || library::runtime_defines_or_imports(symbol)
        || MATH.iter().any(|&(name, _)| name == symbol)
}

#[derive(Default)]
pub struct Foreign {
    pub externs: Vec<CSignature>,
    pub exports: Vec<(CSignature, FunctionId)>,
    /// By the position of the declaration.
    ids: FxHashMap<usize, ExternId>,
    exported_at: FxHashMap<String, Span>,
}

impl Body<'_, '_> {
    pub fn extern_id(&mut self, function: usize) -> ExternId {
        if let Some(&known) = self.foreign.ids.get(&function) {
            return known;
        }
        let signature = self.for_declaration(|this| {
            let declared = this.items.signature(function).result.clone();
            let result = this.concrete(declared.as_ref()).unwrap_or(Type::VOID);
            this.c_signature(function, result)
        });
        let id = ExternId(self.foreign.externs.len() as u32);
        self.foreign.externs.push(signature);
        self.foreign.ids.insert(function, id);
        id
    }

    pub fn export(&mut self, function: usize, instance: Option<FunctionId>) {
        let name = &self.items.functions[function].syntax.name;
        let is_needed = self.items.has_library_modules() && library::modules_import(&name.text);
        if is_reserved(&name.text) || is_needed {
            self.report(errors::reserved_symbol(name));
        }
        if let Some(first) = self.foreign.exported_at.insert(name.text.clone(), name.span) {
            self.report(errors::duplicate("C symbol", name, first));
        }
        let result = instance.map_or(Type::VOID, |id| self.result_of(id));
        let signature = self.c_signature(function, result);
        self.foreign.exports.extend(instance.map(|id| (signature, id)));
    }

    fn concrete(&mut self, template: Option<&Template>) -> Option<Type> {
        let template = template.filter(|template| !template.is_generic())?;
        Some(self.substitute(template, &[]))
    }

    fn c_signature(&mut self, function: usize, result: Type) -> CSignature {
        let syntax = self.items.functions[function].syntax;
        let signature = self.items.signature(function);
        if let Some(parameter) = syntax.type_parameters.first() {
            self.report(errors::generic_c_function(parameter.span));
        }
        let mut parameters = Vec::new();
        for (written, resolved) in syntax.parameters.iter().zip(&signature.parameters) {
            match self.concrete(resolved.template.as_ref()) {
                Some(ty) => {
                    let passed = self.c_parameter(function, written, ty);
                    parameters.push((written.name.text.clone(), passed));
                }
                None if written.ty.is_none() => {
                    self.report(errors::generic_c_function(written.span))
                }
                None => {}
            }
        }
        let result = if result == Type::NEVER { Type::VOID } else { result };
        let result = self.c_scalar(function, syntax.result.as_ref(), result).unwrap_or_else(|| {
            let span = syntax.result.as_ref().map_or(syntax.name.span, |ty| ty.span);
            self.report(errors::not_a_c_type(&self.types.name(result), false, span));
            CType::Same(Type::ERROR)
        });
        CSignature { symbol: syntax.name.text.clone(), parameters, result }
    }

    fn c_parameter(&mut self, function: usize, syntax: &ast::Parameter, ty: Type) -> CType {
        let is_extern = self.items.functions[function].syntax.linkage == Linkage::Extern;
        let in_out = syntax.mode == ParameterMode::InOut;
        let element = self.types.element(ty).filter(|element| element.is_number());
        let written_element = syntax.ty.as_ref().and_then(|ty| match &ty.kind {
            ast::TypeKind::Array(element) => Some(&**element),
            _ => None,
        });
        // Elements are passed in place, so they cannot be narrowed to 32 bits.
        let is_narrowed = element.is_some_and(|element| {
            self.c_scalar(function, written_element, element) != Some(CType::Same(element))
        });
        let passed = match element {
            Some(element) if is_extern && !is_narrowed => Some(CType::Elements(element)),
            _ if in_out => None,
            _ if is_extern && ty == Type::STRING => Some(CType::Elements(Type::BYTE)),
            _ => self.c_scalar(function, syntax.ty.as_ref(), ty),
        };
        passed.unwrap_or_else(|| {
            let name = match (is_narrowed, in_out) {
                (true, _) => format!("[c::{}]", self.types.name(element.unwrap_or(ty))),
                (_, true) => format!("&{}", self.types.name(ty)),
                _ => self.types.name(ty),
            };
            self.report(errors::not_a_c_type(&name, is_extern, syntax.span));
            CType::Same(Type::ERROR)
        })
    }

    fn c_scalar(&self, function: usize, written: Option<&ast::Type>, ty: Type) -> Option<CType> {
        let (mut module, mut written) = (self.items.functions[function].module, written);
        // An alias of `c::int` is a C `int` too. One that is part of a cycle has the type `Error`.
        while ty != Type::ERROR
            && let Some(ast::TypeKind::Named { path, .. }) = written.map(|ty| &ty.kind)
        {
            if let Some((_, narrowed)) = self.items.c_type_named(path, module) {
                return Some(narrowed);
            }
            let owner =
                self.items.find_module(module, &path.qualifiers).flatten().unwrap_or(module);
            let found = self.items.find_type(&[owner], module, &path.name.text);
            (module, written) = match found.map(|found| self.items.types[found].syntax) {
                Some(TypeSyntax::Alias(alias)) => (owner, Some(&alias.ty)),
                _ => break,
            };
        }
        let is_plain = matches!(ty, Type::BOOL | Type::VOID | Type::C_POINTER | Type::ERROR);
        (is_plain || ty.is_number()).then_some(CType::Same(ty))
    }
}
