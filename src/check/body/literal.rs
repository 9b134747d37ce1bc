//! Literals of every kind.

use super::Body;
use crate::check::calls::{Input, Site};
use crate::check::errors;
use crate::operators::Piece;
use crate::resolve::{Constructor, Known, Parameter, Signature};
use crate::source::Span;
use crate::syntax::ast::{self, Literal};
use crate::tree::{Expr, ExprKind, node};
use crate::types::Type;

pub fn scalar(literal: &Literal, span: Span) -> Expr {
    match literal {
        Literal::Integer(value) => node::integer(*value, Type::INT, span),
        Literal::Unsigned(value) => node::integer(*value, Type::UINT, span),
        &Literal::Float(wide, narrow) => {
            node::expr(ExprKind::Float(wide, narrow), Type::FLOAT, span)
        }
        Literal::Char(value) => node::integer(u64::from(*value), Type::CHAR, span),
        Literal::Bool(value) => node::integer(u64::from(*value), Type::BOOL, span),
        Literal::String(text) => node::string(text, span),
        Literal::Bytes(bytes) => node::expr(ExprKind::Bytes(bytes.clone()), Type::BYTES, span),
        Literal::Null => node::zero(Type::NULL, span),
    }
}

impl<'a> Body<'_, 'a> {
    pub fn pieces(&mut self, parts: &'a [ast::FormatPart]) -> Vec<Piece> {
        let pieces = parts.iter().map(|part| match part {
            ast::FormatPart::Text(text) => Piece::Text(text.clone()),
            ast::FormatPart::Field { value, format, counts } => {
                self.format_field(value, *format, counts)
            }
        });
        pieces.collect()
    }

    fn format_field(
        &mut self,
        syntax: &'a ast::Expr,
        format: Option<ast::Format>,
        counts: &'a [ast::Expr],
    ) -> Piece {
        let value = self.value(syntax, None);
        let counts: Vec<_> = counts.iter().map(|count| self.count(count)).collect();
        let Some(format) = format.filter(|_| !counts.is_empty()) else {
            let format = format.filter(|_| value.ty != Type::NEVER);
            return Piece::Field(value, format);
        };
        let diverges = counts.iter().chain([&value]).any(|it| it.ty == Type::NEVER);
        let text = match diverges {
            true => node::block([vec![value], counts].concat(), Type::NEVER, syntax.span),
            false => self.operators().formatted(value, format, counts, syntax.span),
        };
        Piece::Field(text, None)
    }

    /// A size or a width, which may be any integer, as an `int`.
    fn count(&mut self, syntax: &'a ast::Expr) -> Expr {
        let count = self.value(syntax, None);
        match count.ty.is_integer() {
            true => node::scalar_as(count, Type::INT),
            false => self.convert(count, Type::INT, syntax.span),
        }
    }

    fn member(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> (Expr, Span) {
        (self.value(syntax, hint), syntax.span)
    }

    /// Gives a `null` or a closure the type that it has inside a container.
    fn stored(&mut self, value: Expr) -> Expr {
        let (ty, span) = (self.storable(value.ty), value.span);
        self.convert(value, ty, span)
    }

    pub fn array_literal(
        &mut self,
        elements: &'a [ast::Expr],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let wanted = self.part_hints(hint, Constructor::Array, 1)[0];
        let values = elements.iter().map(|element| self.member(element, wanted)).collect();
        let (element, values) = self.unify_members(values, wanted, hint);
        let ty = self.compose_at(Constructor::Array, vec![element], span);
        node::expr(
            if values.is_empty() { ExprKind::Zero } else { ExprKind::Array(values) },
            ty,
            span,
        )
    }

    /// `whole` is the hint of the literal that the values are in.
    fn unify_members(
        &mut self,
        values: Vec<(Expr, Span)>,
        hint: Option<Type>,
        whole: Option<Type>,
    ) -> (Type, Vec<Expr>) {
        let is_for_any = whole == Some(Type::ANY);
        let (ty, values) =
            if is_for_any { self.unify_for_any(values) } else { self.unify(values, hint) };
        (self.storable(ty), values.into_iter().map(|value| self.stored(value)).collect())
    }

    /// A hint for each of the `count` parts of a literal.
    fn part_hints(&self, hint: Option<Type>, kind: Constructor, count: usize) -> Vec<Option<Type>> {
        match self.hinted_parts(hint, kind) {
            parts if parts.len() == count => parts.into_iter().map(Some).collect(),
            _ => vec![hint.filter(|&hint| matches!(hint, Type::ERROR | Type::ANY)); count],
        }
    }

    pub fn tuple_literal(
        &mut self,
        members: &'a [ast::Expr],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        if members.is_empty() {
            return node::nothing(span);
        }
        let hints = self.part_hints(hint, Constructor::Tuple, members.len());
        let values = members.iter().zip(hints).map(|(member, hint)| {
            let value = self.value(member, hint);
            match hint.filter(|&ty| self.is_callable(ty) && self.is_callable(value.ty)) {
                Some(function) => self.convert(value, function, member.span),
                None => self.stored(value),
            }
        });
        let values: Vec<_> = values.collect();
        let types = values.iter().map(|value| value.ty).collect();
        node::record(values, self.compose_at(Constructor::Tuple, types, span), span)
    }

    /// One array of pairs and one call, however many entries there are.
    pub fn map_literal(
        &mut self,
        entries: &'a [(ast::Expr, ast::Expr)],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let hints = self.part_hints(hint, Constructor::Map, 2);
        let (keys, values) = entries
            .iter()
            .map(|(key, value)| (self.member(key, hints[0]), self.member(value, hints[1])))
            .unzip();
        let (key, keys) = self.unify_members(keys, hints[0], hint);
        let (value, values) = self.unify_members(values, hints[1], hint);
        let key_span = entries.first().map_or(span, |(key, _)| key.span);
        let ty = self.compose_at(Constructor::Map, vec![key, value], key_span);
        if entries.is_empty() || ty == Type::ERROR {
            return node::zero(ty, span);
        }
        let pair = self.types.tuple(vec![key, value]);
        let pairs = keys.into_iter().zip(values).map(|(k, v)| node::record(vec![k, v], pair, span));
        let pairs = node::expr(ExprKind::Array(pairs.collect()), self.types.array(pair), span);
        self.call_library(Known::MapFrom, vec![pairs], span)
    }

    pub fn new_array(&mut self, element: &ast::Type, sizes: &'a [ast::Expr], span: Span) -> Expr {
        let mut ty = self.written_type(element);
        if !self.has_zero(ty) {
            ty = self.fail(errors::no_zero(&self.types.name(ty), element.span)).ty;
        }
        let mut lengths = Vec::new();
        for syntax in sizes {
            lengths.push(self.count(syntax));
            ty = self.compose_at(Constructor::Array, vec![ty], span);
        }
        node::expr(ExprKind::NewArray(lengths), ty, span)
    }

    /// Checked as a call whose parameters are the fields, in the order in which they are written.
    pub fn struct_literal(
        &mut self,
        path: &'a ast::Path,
        fields: &'a [(ast::Name, ast::Expr)],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let inputs = fields.iter().map(|(_, value)| Input::Syntax(value)).collect();
        let Some(literal) = self.names.struct_literal(path) else {
            return self.abandon(inputs, span);
        };
        let (declaration, positions) = (literal.declaration, literal.positions.iter().copied());
        let (syntax, members) =
            (self.items.types[declaration].syntax, &self.items.members(declaration)[0]);
        let signature = Signature {
            type_parameter_count: syntax.parameters().len(),
            parameters: positions.clone().map(|at| Parameter::plain(members[at].clone())).collect(),
            result: Some(self.items.declared_template(declaration, span)),
        };
        let hint = self.aliased_type(literal.named, span).or(hint);
        let site = Site { name: &syntax.name().text, span, hint, declaration: None };
        match self.construct(&signature, inputs, site) {
            Ok((values, ty)) => self.with_defaults(positions.zip(values).collect(), ty, span),
            Err(instead) => instead,
        }
    }

    /// The type that a declaration stands for, if it has no parameters of its own.
    pub fn aliased_type(&mut self, declaration: usize, span: Span) -> Option<Type> {
        let template = self.items.declared_template(declaration, span);
        (!template.is_generic()).then(|| self.substitute(&template, &[]))
    }
}
