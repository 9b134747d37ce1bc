//! Resolves written types, and so the signatures and members of declarations.

use std::mem;

use rustc_hash::FxHashSet;

use super::index::Symbol;
use super::items::Members;
use super::template::{INVALID, primitives};
use super::{
    Constructor, Context, MAX_DEPTH, MAX_TYPE_SIZE, ModuleId, Parameter, Resolver, Signature,
    Template, TypeSyntax, errors, primitive,
};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

#[derive(Default)]
pub struct Aliases {
    /// The aliases that are being expanded, one inside the other. Meeting one again is a cycle.
    open: FxHashSet<usize>,
    is_over_limit: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn declarations(&mut self) {
        let items = self.items;
        for declaration in 0..items.types.len() {
            self.members(declaration);
        }
        for item in &items.constants {
            self.context = Context { module: item.module, type_parameters: &[] };
            item.written.get_or_init(|| item.syntax.ty.as_ref().map(|ty| self.value_template(ty)));
        }
        for (function, item) in items.functions.iter().enumerate() {
            let ast::Function { name, type_parameters, parameters, result, .. } = item.syntax;
            self.context = Context { module: item.module, type_parameters };
            self.record_definition(name, Symbol::Function);
            self.declare_type_parameters();
            let signature = self.signature(parameters, result.as_ref());
            item.written.get_or_init(|| self.operator_signature(function, signature));
            if !items.module(item.module).is_library {
                self.check_overload(function);
            }
        }
    }

    /// `None` for an alias that is defined by itself.
    fn members(&mut self, declaration: usize) -> Option<&'a Members> {
        let item = &self.items.types[declaration];
        if item.written.get().is_none() {
            if !self.aliases.open.insert(declaration) {
                self.report(errors::alias_cycle(item.syntax.name()));
                return None;
            }
            let inner = Context { module: item.module, type_parameters: item.syntax.parameters() };
            let outer = mem::replace(&mut self.context, inner);
            let members = self.resolve_members(item.syntax);
            item.written.get_or_init(|| members);
            self.context = outer;
            self.aliases.open.remove(&declaration);
        }
        item.written.get()
    }

    fn resolve_members(&mut self, syntax: TypeSyntax<'a>) -> Members {
        self.record_definition(syntax.name(), Symbol::Type);
        self.declare_type_parameters();
        match syntax {
            TypeSyntax::Alias(alias) => vec![vec![self.template(&alias.ty)]],
            TypeSyntax::Struct(ast::Struct { fields, .. }) => {
                self.check_distinct("field", fields.iter().map(|field| &field.name));
                let field = |field: &'a ast::Field| {
                    self.record_definition(&field.name, Symbol::Field);
                    self.value_template(&field.ty)
                };
                vec![fields.iter().map(field).collect()]
            }
            TypeSyntax::Enum(ast::Enum { variants, .. }) => {
                self.check_distinct("variant", variants.iter().map(|variant| &variant.name));
                let payload = |variant: &'a ast::Variant| {
                    self.record_definition(&variant.name, Symbol::Variant);
                    variant.payload.iter().map(|ty| self.value_template(ty)).collect()
                };
                variants.iter().map(payload).collect()
            }
        }
    }

    fn declare_type_parameters(&mut self) {
        self.check_distinct("type parameter", self.context.type_parameters.iter());
        for parameter in self.context.type_parameters {
            self.record_definition(parameter, Symbol::Type);
        }
    }

    pub(super) fn signature(
        &mut self,
        parameters: &'a [ast::Parameter],
        result: Option<&'a ast::Type>,
    ) -> Signature {
        if !self.items.module(self.context.module).is_library {
            self.check_distinct("parameter", parameters.iter().map(|parameter| &parameter.name));
        }
        let type_parameter_count = self.context.type_parameters.len();
        let parameters = parameters.iter().map(|parameter| Parameter {
            template: parameter.ty.as_ref().map(|ty| self.value_template(ty)),
            mode: parameter.mode,
        });
        let parameters = parameters.collect();
        Signature { type_parameter_count, parameters, result: result.map(|ty| self.template(ty)) }
    }

    /// Reports a function that no call could tell from an earlier one of its name.
    fn check_overload(&mut self, function: usize) {
        let items = self.items;
        let name = &items.functions[function].syntax.name;
        let namespace = items.module(self.context.module);
        if let Some(&constant) = namespace.constants.get(name.text.as_str()) {
            let first = items.constants[constant].syntax.name.span;
            return self.report(errors::duplicate("name", name, first));
        }
        let overloads = match items.functions[function].syntax.operator {
            Some(operator) => &namespace.operators[&operator],
            None => &namespace.functions[name.text.as_str()],
        };
        let mut earlier = overloads.iter().take_while(|&&other| other != function);
        let is_twin = |&&other: &&usize| items.signature(function).is_like(items.signature(other));
        if let Some(&twin) = earlier.find(is_twin) {
            self.report(errors::duplicate_function(name, items.functions[twin].syntax.name.span));
        }
    }

    /// As [`Self::template`], where `void` makes no sense.
    pub(super) fn value_template(&mut self, syntax: &'a ast::Type) -> Template {
        let template = self.template(syntax);
        if matches!(template, Template::Known(Type::VOID)) {
            self.report(errors::void_type(syntax.span));
            return INVALID;
        }
        template
    }

    fn template(&mut self, syntax: &'a ast::Type) -> Template {
        let mut part = |part| self.value_template(part);
        let (constructor, parts) = match &syntax.kind {
            ast::TypeKind::Named { path, arguments } => {
                return self.named_template(path, arguments, syntax.span);
            }
            ast::TypeKind::Array(element) => match part(element) {
                Template::Known(Type::BYTE) => return Template::Known(Type::BYTES),
                element => (Constructor::Array, vec![element]),
            },
            ast::TypeKind::Tuple(members) if members.is_empty() => {
                return Template::Known(Type::VOID);
            }
            ast::TypeKind::Tuple(members) => {
                (Constructor::Tuple, members.iter().map(part).collect())
            }
            ast::TypeKind::Map { key, value } => (Constructor::Map, vec![part(key), part(value)]),
            ast::TypeKind::Optional(value) => (Constructor::Optional, vec![part(value)]),
            ast::TypeKind::Function { parameters, result } => {
                let mut parts: Vec<_> = parameters.iter().map(part).collect();
                let result = result.as_ref().map(|result| self.template(result));
                parts.push(result.unwrap_or(Template::Known(Type::VOID)));
                (Constructor::Function, parts)
            }
            ast::TypeKind::Error => {
                self.names.is_broken = true;
                return INVALID;
            }
        };
        Template::Compound(constructor, parts, syntax.span)
    }

    fn named_template(
        &mut self,
        path: &ast::Path,
        arguments: &'a [ast::Type],
        span: Span,
    ) -> Template {
        let arguments: Vec<_> = arguments.iter().map(|ty| self.template(ty)).collect();
        let parameters = self.context.type_parameters;
        let parameter = parameters.iter().position(|name| name.text == path.name.text);
        if let (Some(at), [], []) = (parameter, &path.qualifiers[..], &arguments[..]) {
            self.record(span, parameters[at].span, Symbol::Type);
            return Template::Parameter(at);
        }
        let Some((template, wanted)) = self.type_named(path) else { return INVALID };
        if arguments.len() != wanted {
            self.report(errors::type_argument_count(&path.name, wanted, arguments.len(), span));
            return INVALID;
        }
        let expanded = template.expand(&arguments, &mut (MAX_TYPE_SIZE as usize));
        expanded.unwrap_or_else(|| self.pass_limit(errors::type_too_large(span)))
    }

    /// Reports only the first limit that is passed, since the others follow from it.
    fn pass_limit(&mut self, error: Diagnostic) -> Template {
        if !mem::replace(&mut self.aliases.is_over_limit, true) {
            self.report(error);
        }
        INVALID
    }

    /// What a type's name stands for, and how many arguments it takes. `None` after an error.
    fn type_named(&mut self, path: &ast::Path) -> Option<(Template, usize)> {
        let name = &path.name;
        if let Some((ty, _)) = self.items.c_type_named(path, self.context.module) {
            return Some((Template::Known(ty), 0));
        }
        let searched = self.searched_modules(&path.qualifiers)?;
        if let Some(found) = self.find_type(&searched, name) {
            let syntax = self.items.types[found].syntax;
            let template = match syntax {
                TypeSyntax::Alias(_) if self.aliases.open.len() > MAX_DEPTH => {
                    self.pass_limit(errors::too_deep(name.span))
                }
                TypeSyntax::Alias(_) => self.members(found).map_or(INVALID, |it| it[0][0].clone()),
                _ => self.items.declared_template(found, name.span),
            };
            return Some((template, syntax.parameters().len()));
        }
        if path.qualifiers.is_empty() {
            if name.text == "optional" {
                let parts = vec![Template::Parameter(0)];
                return Some((Template::Compound(Constructor::Optional, parts, name.span), 1));
            }
            if let Some(ty) = primitive(&name.text) {
                return Some((Template::Known(ty), 0));
            }
        }
        self.report_unknown_type(&searched, name);
        None
    }

    pub(super) fn find_type(&mut self, searched: &[ModuleId], name: &ast::Name) -> Option<usize> {
        let found = self.items.find_type(searched, self.context.module, &name.text)?;
        self.record(name.span, self.items.types[found].syntax.name().span, Symbol::Type);
        Some(found)
    }

    pub(super) fn report_unknown_type(&mut self, searched: &[ModuleId], name: &ast::Name) {
        if self.explain_missing(searched, name) {
            return;
        }
        if searched == [self.items.c_module()] {
            return self.report(errors::unknown_c_type(name));
        }
        let declared = searched.iter().flat_map(|&owner| self.items.module(owner).types.keys());
        let parameters = self.context.type_parameters.iter().map(|name| name.text.as_str());
        let known = declared.copied().chain(primitives().map(|(name, _)| name)).chain(parameters);
        let imported = self.items.imported_path(self.context.module, &name.text);
        let similar = self.items.may_suggest(0).then(|| closest(&name.text, known)).flatten();
        let error = errors::unknown_type(name, imported.as_deref().or(similar));
        self.report(error.maybe_hint(self.import_hint(searched, &name.text)));
    }
}
