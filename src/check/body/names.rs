//! What a path means in an expression.

use super::variables::{Role, VariableId};
use crate::check::calls::{Builtin, Callable, Site};
use crate::check::checker::Checker;
use crate::check::index::Symbol;
use crate::check::items::{ModuleId, TypeSyntax};
use crate::check::operators::Host;
use crate::check::tree::{Expr, ExprKind, Mode};
use crate::check::{errors, node};
use crate::diagnostic::closest;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

pub enum Meaning<'a> {
    Variable(VariableId),
    Constant(usize),
    Callable(Callable<'a>),
    /// An error has been reported.
    Invalid,
}

impl<'a> Checker<'a> {
    /// In a call, a variable that cannot be called leaves a function of its name visible.
    pub fn resolve(&mut self, path: &'a ast::Path, is_called: bool) -> Meaning<'a> {
        let name = &path.name;
        let variable = self.body.variables.find(&name.text).filter(|_| path.qualifiers.is_empty());
        if let Some(id) = variable {
            let ty = self.body.variables[id].ty;
            if !is_called || self.is_callable(ty) || ty == Type::ERROR {
                return Meaning::Variable(id);
            }
        }
        if let Some(meaning) = self.variant_named(path) {
            return meaning;
        }
        let from = self.body.module;
        let Some(searched) = self.searched_modules(from, &path.qualifiers) else {
            return Meaning::Invalid;
        };
        let meaning = self.item_named(&searched, &name.text).or(variable.map(Meaning::Variable));
        meaning.unwrap_or_else(|| {
            self.report_unknown_name(&searched, path, is_called);
            Meaning::Invalid
        })
    }

    fn item_named(&mut self, searched: &[ModuleId], name: &'a str) -> Option<Meaning<'a>> {
        let from = self.body.module;
        for &owner in searched {
            if self.items.module(owner).broken.contains(name) {
                return None;
            }
            if let Some(constant) = self.items.visible_constant(owner, from, name) {
                return Some(Meaning::Constant(constant));
            }
            if !self.items.visible_functions(owner, from, name).is_empty() {
                break;
            }
        }
        let callable = self.callable(searched, name);
        (!callable.is_empty()).then_some(Meaning::Callable(callable))
    }

    /// The meaning of `Enum::Variant`, if the qualifiers name a type.
    pub fn variant_named(&mut self, path: &'a ast::Path) -> Option<Meaning<'a>> {
        let (last, modules) = path.qualifiers.split_last()?;
        let from = self.body.module;
        if self.items.find_module(from, &path.qualifiers).is_some() {
            return None;
        }
        let Some(searched) = self.searched_modules(from, modules) else {
            return Some(Meaning::Invalid);
        };
        let Some(named) = self.find_type(&searched, from, last) else {
            let is_explained = self.explain_missing(from, &searched, last);
            return is_explained.then_some(Meaning::Invalid);
        };
        let declaration = self.underlying(named, last.span).unwrap_or(named);
        let TypeSyntax::Enum(syntax) = self.items.types[declaration].syntax else {
            self.report(errors::not_an_enum(last, &path.name));
            return Some(Meaning::Invalid);
        };
        let Some(variant) = self.find_variant(syntax, &path.name) else {
            let names = syntax.variants.iter().map(|variant| variant.name.text.as_str());
            if !self.explain_missing(from, &[], &path.name) {
                let similar = closest(&path.name.text, names);
                self.report(errors::unknown_variant(&syntax.name.text, &path.name, similar));
            }
            return Some(Meaning::Invalid);
        };
        let exact = self.aliased_type(named, last.span);
        let builtin = Builtin::Variant { declaration, variant, exact };
        Some(Meaning::Callable(Callable::of_builtin(&path.name.text, builtin)))
    }

    pub fn find_variant(&mut self, syntax: &ast::Enum, name: &ast::Name) -> Option<usize> {
        let at = syntax.variants.iter().position(|variant| variant.name.text == name.text)?;
        self.record_name(name.span, syntax.variants[at].name.span, Symbol::Variant, None);
        Some(at)
    }

    fn report_unknown_name(&mut self, searched: &[ModuleId], path: &ast::Path, is_called: bool) {
        let (from, name) = (self.body.module, &path.name);
        if self.explain_missing(from, searched, name) || self.may_be_declared(name) {
            return;
        }
        let mut types =
            searched.iter().filter_map(|&it| self.items.visible_type(it, from, &name.text));
        if let Some(declaration) = types.next() {
            let is_enum = matches!(self.items.types[declaration].syntax, TypeSyntax::Enum(_));
            return self.report(errors::type_as_value(name, is_enum));
        }
        let hint = self.may_suggest().then(|| self.name_hint(searched, path)).flatten();
        self.report(errors::unknown_name(name, is_called).maybe_hint(hint));
    }

    /// Takes `sum = 0` for a variable that was never declared, though `std` has such a function.
    pub fn require_declared(&mut self, target: &'a ast::Expr) {
        let ast::ExprKind::Path(ast::Path { qualifiers, name }) = &target.kind else { return };
        if !qualifiers.is_empty() || self.body.variables.find(&name.text).is_some() {
            return;
        }
        let (from, library) = (self.body.module, self.items.library());
        if self.items.declaration_of(from, &name.text).is_none()
            && !self.items.visible_functions(library, from, &name.text).is_empty()
        {
            if !self.may_be_declared(name) {
                self.report(errors::unknown_name(name, false).hint(errors::declare_first(name)));
            }
            // This spares an error at each later use.
            self.declare(name, Type::ERROR, Mode::Mutable, Role::Bound);
        }
    }

    /// Whether a statement that did not parse may have declared `name`.
    fn may_be_declared(&self, name: &ast::Name) -> bool {
        self.body.has_syntax_error
            && self.items.file_at(name.span).unread_names.contains(&name.text)
    }

    fn name_hint(&self, searched: &[ModuleId], path: &ast::Path) -> Option<String> {
        let (from, name) = (self.body.module, path.name.text.as_str());
        if self.closures.is_own_variable(&path.name) {
            return Some(errors::NO_RECURSIVE_CLOSURE.into());
        }
        let own_types = self.items.types.iter().filter(|item| item.module == from);
        let mut enums = own_types.filter_map(|item| match item.syntax {
            TypeSyntax::Enum(syntax) => Some(syntax),
            _ => None,
        });
        if let Some(owner) = enums.find(|it| it.variants.iter().any(|it| it.name.text == name)) {
            return Some(errors::did_you_mean(&format!("{}::{name}", owner.name.text)));
        }
        if let Some(path) = self.items.imported_path(from, name) {
            return Some(errors::did_you_mean(&path));
        }
        if name == "std" || self.items.module(from).imports.contains_key(name) {
            return Some(errors::module_as_value(name));
        }
        let items = searched.iter().flat_map(|&owner| self.items.value_names(owner, from));
        let known = items.chain(self.body.variables.names()).chain(Builtin::NAMES);
        errors::name_habit(name).or_else(|| closest(name, known).map(errors::did_you_mean))
    }

    pub fn path_value(&mut self, path: &'a ast::Path, hint: Option<Type>) -> Expr {
        let meaning = self.resolve(path, false);
        self.meaning_value(meaning, path, hint)
    }

    pub fn meaning_value(
        &mut self,
        meaning: Meaning<'a>,
        path: &'a ast::Path,
        hint: Option<Type>,
    ) -> Expr {
        let span = path.span();
        match meaning {
            Meaning::Variable(id) => self.read_variable(id, span),
            Meaning::Constant(constant) => self.constant_value(constant, path.name.span),
            Meaning::Callable(callable) if self.is_plain_variant(&callable) => {
                let site = Site { name: callable.name, span, hint, declaration: None };
                self.call_callable(&callable, Vec::new(), site)
            }
            Meaning::Callable(callable) => self.named_closure(callable, path.name.span),
            Meaning::Invalid => node::invalid(span),
        }
    }

    pub fn constant_value(&mut self, constant: usize, span: Span) -> Expr {
        let (id, initializer) = self.constant(constant, span);
        let syntax = self.items.constants[constant].syntax;
        if let ast::ExprKind::Literal(_) | ast::ExprKind::Unary { .. } = syntax.value.kind {
            self.ensure_checked(initializer);
        }
        let ty = self.result_of(initializer);
        self.record_name(span, syntax.name.span, Symbol::Constant, Some(ty));
        let function = self.instances[initializer].function.as_ref();
        match function.filter(|_| self.is_checked(initializer)).map(|it| &it.body.kind) {
            // The block keeps the number from adapting as a literal would.
            Some(kind @ (ExprKind::Integer(_) | ExprKind::Float(_))) => {
                node::block(vec![node::expr(kind.clone(), ty, span)], ty, span)
            }
            _ => node::expr(ExprKind::Constant(id), ty, span),
        }
    }
}
