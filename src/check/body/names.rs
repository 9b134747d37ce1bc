//! What a path means in an expression.

use super::Body;
use super::variables::VariableId;
use crate::check::calls::{Callable, Site};
use crate::check::errors;
use crate::resolve::Meaning;
use crate::resolve::index::Symbol;
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, ExprKind, node};
use crate::types::Type;

/// A [`Meaning`], now that the types of the variables are known.
pub enum Referent<'a> {
    Variable(VariableId),
    Constant(usize),
    Callable(Callable<'a>),
    /// An error has been reported.
    Invalid,
}

impl<'a> Body<'_, 'a> {
    /// In a call, a variable that cannot be called leaves a function of its name visible.
    pub fn referent(&mut self, path: &'a ast::Path, is_called: bool) -> Referent<'a> {
        let meaning = self.names.meaning(path);
        let &Meaning::Variable(binding) = meaning else {
            return self.item_referent(meaning.clone(), path);
        };
        let Some(id) = self.variables.find(binding, self.names) else {
            return self.late_referent(path, is_called);
        };
        let ty = self.variables[id].ty;
        if !is_called || self.is_callable(ty) || ty == Type::ERROR {
            return Referent::Variable(id);
        }
        let searched = self.items.modules_in_scope(self.module);
        let item = self.items.value_named(&searched, self.module, &path.name.text);
        item.map_or(Referent::Variable(id), |item| self.item_referent(item, path))
    }

    /// The item of a name that has turned out to be neither a variable nor a variant.
    pub fn late_referent(&mut self, path: &'a ast::Path, is_called: bool) -> Referent<'a> {
        let (meaning, errors) = self.items.resolve_item(path, is_called);
        self.is_broken |= matches!(meaning, Meaning::Invalid) && errors.is_empty();
        self.draft.diagnostics.extend(errors);
        self.item_referent(meaning, path)
    }

    fn item_referent(&mut self, meaning: Meaning, path: &'a ast::Path) -> Referent<'a> {
        match meaning {
            Meaning::Constant(constant) => Referent::Constant(constant),
            Meaning::Callable(overloads) => {
                Referent::Callable(Callable { name: &path.name.text, span: None, overloads })
            }
            Meaning::Runtime | Meaning::Intrinsic => {
                self.report(errors::unknown_name(&path.name, true));
                Referent::Invalid
            }
            Meaning::Variable(_) | Meaning::Invalid => Referent::Invalid,
        }
    }

    /// A type that is written in the current function.
    pub fn written_type(&mut self, syntax: &ast::Type) -> Type {
        self.substitute(self.names.written_type(syntax), &self.type_arguments.clone())
    }

    pub fn path_value(&mut self, path: &'a ast::Path, hint: Option<Type>) -> Expr {
        let referent = self.referent(path, false);
        self.referent_value(referent, path, hint)
    }

    pub fn referent_value(
        &mut self,
        referent: Referent<'a>,
        path: &'a ast::Path,
        hint: Option<Type>,
    ) -> Expr {
        let span = path.span();
        match referent {
            Referent::Variable(id) => self.read_variable(id, span),
            Referent::Constant(constant) => self.constant_value(constant, path.name.span),
            Referent::Callable(callable) if self.is_plain_variant(&callable) => {
                let site = Site { name: callable.name, span, hint, declaration: None };
                self.call_callable(&callable, Vec::new(), site)
            }
            Referent::Callable(callable) => self.named_closure(callable, path.name.span),
            Referent::Invalid => node::invalid(span),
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
        match function.filter(|_| self.solver.is_done(initializer)).map(|it| &it.body.kind) {
            // The block keeps the number from adapting as a literal would.
            Some(kind @ (ExprKind::Integer(_) | ExprKind::Float(..))) => {
                node::block(vec![node::expr(kind.clone(), ty, span)], ty, span)
            }
            _ => node::expr(ExprKind::Constant(id), ty, span),
        }
    }
}
