//! Fields, indices and slices.
//!
//! In `m[k].push(x)` only the method says whether the receiver is read or written, and the two have
//! different types. So an [`Access`] first checks the parts, and later becomes a value or a place.

use super::operation::without_groups;
use super::variables::VariableId;
use super::{Body, Referent};
use crate::check::errors;
use crate::diagnostic::closest;
use crate::resolve::index::Symbol;
use crate::resolve::{Constructor, Known, TypeSyntax};
use crate::rules::UnaryOp;
use crate::source::Span;
use crate::syntax::ast::{self, Operator};
use crate::tree::{Expr, ExprKind, Intrinsic, LocalId, node};
use crate::types::{Type, TypeKind};

#[derive(Clone)]
pub struct Access<'a> {
    pub root: Root,
    pub selections: Vec<Selection<'a>>,
    /// The type as a place, where a map's entry is not optional; `Error` if there is none.
    pub ty: Type,
    /// Whether the last selection is a map's entry.
    pub is_entry: bool,
    pub span: Span,
}

impl Access<'_> {
    pub fn of_value(value: Expr) -> Self {
        let (ty, span) = (value.ty, value.span);
        Access { root: Root::Temporary(value), selections: Vec::new(), ty, is_entry: false, span }
    }
}

#[derive(Clone)]
pub enum Root {
    Variable(VariableId, Span),
    Constant(Expr),
    Temporary(Expr),
    /// A computed value that has been put in a variable of the compiler's.
    Held(LocalId, Type),
}

#[derive(Clone)]
pub struct Selection<'a> {
    pub selector: Selector<'a>,
    /// From the start of the access to here.
    pub span: Span,
    /// False inside `intrinsic::unchecked`.
    pub checked: bool,
}

#[derive(Clone)]
pub enum Selector<'a> {
    Field(&'a ast::Name),
    Index(Expr, Span),
    /// `*`, with the operator's place.
    Unwrap(Span),
}

/// The value of an index that is a literal or a constant.
pub fn constant_index(index: &Expr) -> Option<usize> {
    match &index.kind {
        ExprKind::Integer(value) => usize::try_from(*value).ok(),
        ExprKind::Block(parts) if parts.len() == 1 => constant_index(&parts[0]),
        _ => None,
    }
}

impl<'a> Body<'_, 'a> {
    pub fn selection(&mut self, syntax: &'a ast::Expr) -> Expr {
        let access = self.access(syntax);
        self.read(access)
    }

    pub fn access(&mut self, syntax: &'a ast::Expr) -> Access<'a> {
        let span = syntax.span;
        let (mut access, selector) = match &without_groups(syntax).kind {
            ast::ExprKind::Field { base, name } => (self.access(base), Selector::Field(name)),
            ast::ExprKind::Index { base, index } => {
                let access = self.access(base);
                self.warn_of_negative_index(base, access.ty, index);
                let key = self.hinted_parts(Some(access.ty), Constructor::Map).first().copied();
                (access, Selector::Index(self.value(index, key), index.span))
            }
            ast::ExprKind::Unary { operator: Operator { op: UnaryOp::Unwrap, span }, operand } => {
                (self.access(operand), Selector::Unwrap(*span))
            }
            _ => return self.access_root(without_groups(syntax)),
        };
        (access.ty, access.is_entry) = self.step_type((access.ty, access.is_entry), &selector);
        access.selections.push(Selection { selector, span, checked: true });
        Access { span, ..access }
    }

    fn access_root(&mut self, syntax: &'a ast::Expr) -> Access<'a> {
        if let Some(inner) = self.unchecked_operand(syntax) {
            let mut access = self.access(inner);
            access.selections.iter_mut().for_each(|selection| selection.checked = false);
            return access;
        }
        let root = match &syntax.kind {
            ast::ExprKind::Path(path) => match self.referent(path, false) {
                Referent::Variable(id) => Root::Variable(id, syntax.span),
                Referent::Constant(constant) => {
                    Root::Constant(self.constant_value(constant, path.name.span))
                }
                referent => Root::Temporary(self.referent_value(referent, path, None)),
            },
            _ => Root::Temporary(self.value(syntax, None)),
        };
        let ty = self.root_type(&root);
        Access { root, selections: Vec::new(), ty, is_entry: false, span: syntax.span }
    }

    fn root_type(&self, root: &Root) -> Type {
        match root {
            Root::Variable(id, _) => self.variables[*id].ty,
            Root::Constant(value) | Root::Temporary(value) => value.ty,
            Root::Held(_, ty) => *ty,
        }
    }

    /// The type of the place that `selections` lead to from a `root`.
    pub fn selected_type(&self, root: Type, selections: &[Selection]) -> Type {
        let step = |base, selection: &Selection| self.step_type(base, &selection.selector);
        selections.iter().fold((root, false), step).0
    }

    /// One step of [`Self::selected_type`]. Each type comes with whether it is a map's entry.
    fn step_type(&self, (ty, is_entry): (Type, bool), selector: &Selector) -> (Type, bool) {
        let selected = match (selector, self.types.kind(ty)) {
            (_, TypeKind::Never) => Some(ty),
            (Selector::Field(name), _) => self.find_field(ty, &name.text).map(|field| field.1),
            (Selector::Unwrap(_), TypeKind::Optional(value)) if !is_entry => Some(*value),
            (Selector::Unwrap(_), _) => Some(ty),
            (Selector::Index(..), TypeKind::Map(_, value)) => return (*value, true),
            (Selector::Index(..), TypeKind::Array(element)) => Some(*element),
            (Selector::Index(..), TypeKind::String) => Some(Type::CHAR),
            (Selector::Index(index, _), TypeKind::Tuple(members)) => {
                constant_index(index).and_then(|at| members.get(at).copied())
            }
            (Selector::Index(..), _) => None,
        };
        (selected.unwrap_or(Type::ERROR), false)
    }

    pub fn read(&mut self, access: Access<'a>) -> Expr {
        let root = match access.root {
            Root::Variable(id, span) => self.read_variable(id, span),
            Root::Constant(value) | Root::Temporary(value) => value,
            Root::Held(local, ty) => node::local(local, ty, access.span),
        };
        access.selections.into_iter().fold(root, |base, selection| self.select(base, selection))
    }

    pub fn select(&mut self, base: Expr, selection: Selection) -> Expr {
        let Selection { selector, span, checked } = selection;
        match selector {
            _ if matches!(base.ty, Type::NEVER | Type::ERROR) => base,
            Selector::Field(name) => match self.field(base.ty, name) {
                Some((index, ty)) => node::field(base, index, ty, span),
                None => node::invalid(span),
            },
            Selector::Index(index, _) if index.ty == Type::NEVER => node::after(vec![base], index),
            Selector::Index(index, at) => self.element(base, (index, at), checked, span),
            Selector::Unwrap(at) => {
                self.apply_unary(Operator { op: UnaryOp::Unwrap, span: at }, base, span)
            }
        }
    }

    pub fn find_field(&self, ty: Type, name: &str) -> Option<(usize, Type)> {
        let has_named_fields = match self.types.kind(ty) {
            TypeKind::Struct(_) | TypeKind::Tuple(_) => true,
            TypeKind::Map(..) => self.items.module(self.module).is_library,
            _ => false,
        };
        let fields = if has_named_fields { self.types.fields(ty) } else { &[] };
        let at = fields.iter().position(|field| field.name == name)?;
        (!self.is_hidden(ty, at)).then_some((at, fields[at].ty))
    }

    /// Whether a field is private to another module than this one.
    pub fn is_hidden(&self, ty: Type, field: usize) -> bool {
        self.declaration_of(ty).map(|it| &self.items.types[it]).is_some_and(|item| {
            item.syntax.fields()[field].is_private && !self.items.sees_all(item.module, self.module)
        })
    }

    /// As [`Self::find_field`], and reports a field that is not there.
    pub fn field(&mut self, ty: Type, name: &ast::Name) -> Option<(usize, Type)> {
        self.record_member(name, ty);
        let found = self.find_field(ty, &name.text);
        match (found, self.type_syntax(ty)) {
            (Some((at, ty)), Some(TypeSyntax::Struct(syntax))) => {
                self.record_name(name.span, syntax.fields[at].name.span, Symbol::Field, Some(ty));
            }
            (Some(_), _) => {}
            (None, _) if name.text.is_empty() => self.is_broken = true,
            (None, _) => self.report_unknown_field(ty, name),
        }
        found
    }

    fn report_unknown_field(&mut self, ty: Type, name: &ast::Name) {
        let is_struct = self.declaration_of(ty).is_some();
        let fields = self.type_syntax(ty).map_or(&[][..], TypeSyntax::fields);
        if let Some(hidden) = fields.iter().find(|field| field.name.text == name.text) {
            let error = errors::private_field(&self.types.name(ty), name, hidden.name.span);
            let hint = errors::past_private_field(&name.text, self.has_method(ty, &name.text));
            return self.report(error.hint(hint));
        }
        let visible = fields.iter().enumerate().filter(|&(at, _)| !self.is_hidden(ty, at));
        let similar = closest(&name.text, visible.map(|(_, field)| field.name.text.as_str()));
        let error = errors::unknown_field(&self.types.name(ty), name, similar);
        let hint = match self.types.kind(ty) {
            _ if similar.is_some() => None,
            _ if let Some(hint) = self.unwrap_hint(ty) => Some(hint.to_owned()),
            TypeKind::Tuple(_) => Some(errors::TUPLE_BY_INDEX.to_owned()),
            &TypeKind::Array(element) if self.find_field(element, &name.text).is_some() => {
                Some(errors::field_of_elements(&name.text))
            }
            _ => errors::field_habit(&name.text, self.has_method(ty, &name.text), is_struct),
        };
        self.report(error.maybe_hint(hint));
        if self.types.present(ty).is_some_and(|inner| self.find_field(inner, &name.text).is_some())
        {
            self.suggest_link(name);
        }
    }

    fn element(
        &mut self,
        base: Expr,
        (index, at): (Expr, Span),
        checked: bool,
        span: Span,
    ) -> Expr {
        let kind = self.types.kind(base.ty).clone();
        let is_sequence =
            matches!(kind, TypeKind::Array(_) | TypeKind::String | TypeKind::Tuple(_));
        if base.ty == Type::ANY || is_sequence && index.ty == Type::ANY {
            return self.operators().dynamic_index(base, index, span);
        }
        match kind {
            TypeKind::Array(element) => {
                let index = Box::new(self.operators().index(base.ty, index, at));
                node::expr(
                    ExprKind::Element { array: Box::new(base), index, checked },
                    element,
                    span,
                )
            }
            TypeKind::String => {
                let index = self.position(base.ty, index, at);
                self.call_library(Known::text_at(index.ty), vec![base, index], span)
            }
            TypeKind::Tuple(_) => match self.tuple_member(base.ty, index, at) {
                Some((index, ty)) => node::field(base, index, ty, span),
                None => node::invalid(span),
            },
            TypeKind::Map(key, value) => {
                let key = self.fill(key, index.ty);
                let ty = self.compose_at(Constructor::Map, vec![key, value], at);
                let arguments = vec![self.convert(base, ty, span), self.convert(index, key, at)];
                self.call_library(Known::MapGet, arguments, span)
            }
            _ => self.not_indexable(base.ty, span),
        }
    }

    pub fn not_indexable(&mut self, ty: Type, span: Span) -> Expr {
        self.fail(
            errors::not_indexable(&self.types.name(ty), span).maybe_hint(self.unwrap_hint(ty)),
        )
    }

    /// An index or a bound of a slice, as an `int` unless it is a `uint`, which may not fit.
    pub fn position(&mut self, container: Type, index: Expr, span: Span) -> Expr {
        if index.ty == Type::NEVER {
            return index;
        }
        let index = self.operators().index(container, index, span);
        if index.ty == Type::UINT { index } else { node::scalar_as(index, Type::INT) }
    }

    pub fn tuple_member(&mut self, tuple: Type, index: Expr, span: Span) -> Option<(usize, Type)> {
        let index = self.operators().index(tuple, index, span);
        let members = self.types.fields(tuple);
        let at = constant_index(&index);
        let found = at.and_then(|at| Some((at, members.get(at)?.ty)));
        if found.is_none() && index.ty != Type::ERROR {
            let count = members.len();
            self.report(errors::tuple_index(&self.types.name(tuple), count, at.is_some(), span));
        }
        found
    }

    pub fn slice(
        &mut self,
        base: &'a ast::Expr,
        bounds: [Option<&'a ast::Expr>; 2],
        inclusive: bool,
        span: Span,
    ) -> Expr {
        let (syntax, mut base) = (base, self.value(base, None));
        for bound in bounds.into_iter().flatten() {
            self.warn_of_negative_index(syntax, base.ty, bound);
        }
        let bounds = bounds.map(|bound| bound.map(|it| (self.value(it, None), it.span)));
        let function = match self.types.kind(base.ty) {
            TypeKind::Array(_) => Known::ArraySlice,
            TypeKind::String => Known::TextSlice,
            TypeKind::Never | TypeKind::Error => return base,
            _ => {
                let error = errors::not_sliceable(&self.types.name(base.ty), span);
                return self.fail(error.maybe_hint(self.unwrap_hint(base.ty)));
            }
        };
        let [start, end] = bounds.map(|it| it.map(|(bound, at)| self.position(base.ty, bound, at)));
        let start = start.unwrap_or_else(|| node::integer(0, Type::INT, span));
        let mut setup = Vec::new();
        let is_unsigned = [&start].into_iter().chain(&end).any(|bound| bound.ty == Type::UINT);
        if end.is_none() || is_unsigned {
            base = self.hold(base, &mut setup);
        }
        let mut bounds = [start, end.unwrap_or_else(|| node::length(base.clone()))];
        if is_unsigned {
            let [start, end] = bounds.map(|bound| self.hold(bound, &mut setup));
            let (inclusive, length) =
                (node::integer(inclusive.into(), Type::BOOL, span), node::length(base.clone()));
            let arguments = vec![start.clone(), end.clone(), inclusive, length];
            setup.push(self.call_library(Known::CheckUnsignedSlice, arguments, span));
            bounds = [start, end]
                .map(|it| if it.ty == Type::UINT { node::scalar_as(it, Type::INT) } else { it });
        }
        let [start, end] = bounds;
        let end = if inclusive && end.ty == Type::INT { node::plus_one(end) } else { end };
        let is_kept = node::intrinsic(Intrinsic::IsKept, Vec::new(), Type::BOOL, span);
        node::after(setup, self.call_library(function, vec![base, start, end, is_kept], span))
    }
}
