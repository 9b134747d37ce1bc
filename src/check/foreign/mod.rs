//! The declarations of `extern` and `export` functions, as C sees them.

mod calls;
mod types;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::types::Crossing;
use super::body::Body;
use super::instances::Reached;
use crate::check::calls::MATH;
use crate::check::errors;
use crate::library;
use crate::resolve::Template;
use crate::source::Span;
use crate::syntax::ast::{self, Linkage, ParameterMode};
use crate::tree::{CParameter, CSignature, CStruct, CType, ExternId, FunctionId};
use crate::types::Type;

/// Whether an export of this name would take the place of something that the program relies on.
fn is_reserved(symbol: &str) -> bool {
    matches!(symbol, "main" | "_start" | "_init" | "_fini")
        || symbol.starts_with("__")
        || library::runtime_defines_or_imports(symbol)
        || MATH.iter().any(|&(name, _)| name == symbol)
}

/// What tells the signatures of calls to C apart. A number is the position of a declaration.
#[derive(PartialEq, Eq, Hash)]
enum Callee {
    Declared(usize),
    /// With the type of each further argument, and whether it has `&`.
    Variadic(usize, Vec<(Type, bool)>),
    /// What `c::read` and `c::write` call for this type.
    Copy(Type),
}

#[derive(Default)]
pub struct Foreign {
    pub externs: Vec<CSignature>,
    ids: FxHashMap<Callee, ExternId>,
    exports: Vec<(CSignature, FunctionId)>,
    pub exported_at: FxHashMap<String, Span>,
    /// The types of the function values that may hold a function of C's.
    pub function_types: FxHashSet<Type>,
    callbacks: Vec<calls::Callback>,
    structs: FxHashMap<Type, Rc<CStruct>>,
}

impl Foreign {
    /// The functions that C may call: the exports, and the callbacks of the code that is used.
    pub fn entrances(&self, reached: &Reached) -> Vec<(CSignature, FunctionId)> {
        let used = self.callbacks.iter().zip(0..).filter(|(it, _)| reached.contains(it.instance));
        let callbacks = used.map(|(callback, number)| {
            let symbol = CSignature::callback_symbol(number);
            (CSignature { symbol, ..CSignature::clone(&callback.signature) }, callback.instance)
        });
        self.exports.iter().cloned().chain(callbacks).collect()
    }

    fn add(&mut self, callee: Callee, signature: CSignature) -> ExternId {
        *self.ids.entry(callee).or_insert_with(|| {
            self.externs.push(signature);
            ExternId(self.externs.len() as u32 - 1)
        })
    }
}

impl Body<'_, '_> {
    pub fn extern_id(&mut self, function: usize) -> ExternId {
        if let Some(&known) = self.foreign.ids.get(&Callee::Declared(function)) {
            return known;
        }
        let signature = self.for_declaration(|this| {
            let declared = this.items.signature(function).result.as_ref();
            let result = this.concrete(declared).unwrap_or(Type::VOID);
            this.c_signature(function, result)
        });
        self.foreign.add(Callee::Declared(function), signature)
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
        let (syntax, signature) =
            (self.items.functions[function].syntax, self.items.signature(function));
        let [inward, outward] = match syntax.linkage {
            Linkage::Extern => [Crossing::Argument, Crossing::FromC],
            _ => [Crossing::FromC, Crossing::Returned],
        };
        if let Some(parameter) = syntax.type_parameters.first() {
            self.report(errors::generic_c_function(parameter.span));
        }
        let mut parameters = Vec::new();
        for (written, resolved) in syntax.parameters.iter().zip(&signature.parameters) {
            if written.ty.is_none() {
                self.report(errors::generic_c_function(written.span));
            }
            let ty = self.concrete(resolved.template.as_ref()).unwrap_or(Type::ERROR);
            let is_in_out = written.mode == ParameterMode::InOut;
            let crossing = if is_in_out { inward.by_reference() } else { inward };
            let ty = self.declared_c_type(ty, written.ty.as_ref(), crossing, written.span);
            parameters.push(CParameter { name: written.name.text.clone(), ty, is_in_out });
        }
        let span = syntax.result.as_ref().map_or(syntax.name.span, |ty| ty.span);
        let result = if result == Type::NEVER { Type::VOID } else { result };
        let result = self.declared_c_type(result, syntax.result.as_ref(), outward, span);
        CSignature { symbol: syntax.name.text.clone(), parameters, fixed: None, result }
    }

    fn declared_c_type(
        &mut self,
        ty: Type,
        written: Option<&ast::Type>,
        crossing: Crossing,
        span: Span,
    ) -> CType {
        self.c_type(ty, written, crossing).unwrap_or_else(|obstacle| {
            self.report(errors::not_a_c_type(&self.types, obstacle, span));
            CType::plain(Type::ERROR)
        })
    }
}
