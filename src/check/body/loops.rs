//! `while` and `for`.

use super::{Access, Body};
use crate::check::errors;
use crate::resolve::Known;
use crate::source::Span;
use crate::syntax::ast::{self, PatternKind};
use crate::tree::{
    Argument, Expr, ExprKind, ForRange, Intrinsic, LocalId, Mode, Part, Pattern, Relation, Step,
    node,
};
use crate::types::{Type, TypeKind, map};

fn is_always_true(condition: &ast::Expr) -> bool {
    match &condition.kind {
        ast::ExprKind::Literal(literal) => {
            matches!(literal, ast::Literal::Bool(true) | ast::Literal::Integer(1..))
        }
        ast::ExprKind::Group(inner) => is_always_true(inner),
        _ => false,
    }
}

fn while_node(condition: Expr, body: Expr, span: Span) -> Expr {
    let (condition, body) = (Box::new(condition), Box::new(body));
    node::expr(ExprKind::While { condition, body }, Type::VOID, span)
}

/// Whether the code writes into an entry of `root` by another key than the first name that it binds,
/// which in a loop over a map is the loop's key.
fn writes_other_entry(code: &mut Expr, root: LocalId, bound: &mut Vec<LocalId>) -> bool {
    if let ExprKind::Let(local, _) = code.kind {
        bound.push(local);
    }
    let mut found = false;
    code.for_each_part(&mut |part| match part {
        Part::Value(inner) => found |= writes_other_entry(inner, root, bound),
        Part::Place(place) => {
            let is_own =
                |key: &Expr| matches!(key.kind, ExprKind::Local(it) if bound.first() == Some(&it));
            let key = place.steps.iter().find_map(|step| match step {
                Step::Entry { key, .. } => Some(key),
                _ => None,
            });
            found |= place.local == root && key.is_some_and(|key| !is_own(key));
        }
    });
    found
}

impl<'a> Body<'_, 'a> {
    pub fn while_loop(
        &mut self,
        label: Option<&ast::Name>,
        branch: &'a ast::Branch,
        span: Span,
    ) -> Expr {
        let is_endless =
            matches!(&branch.condition, ast::Condition::Expr(it) if is_always_true(it));
        let (condition, aliases) = self.condition(&branch.condition);
        self.flow.enter_loop(label);
        let body = self.block(&branch.body);
        self.flow.leave_loop(!is_endless);
        while_node(condition, self.with_aliases(&aliases, body), span)
    }

    pub fn for_loop(&mut self, syntax: &'a ast::For, span: Span) -> Expr {
        match &syntax.source {
            ast::ForSource::Range { start, end, inclusive, step } => {
                let (start, end) = self.range_bounds(start, end);
                let step = step.as_ref().map(|step| self.range_step(step, start.ty));
                let mut prologue = Vec::new();
                let counter = self.loop_variable(&syntax.first, start.ty, &mut prologue);
                if let Some(second) = &syntax.second {
                    self.report(errors::range_with_two_names(second.span));
                    self.loop_variable(second, Type::ERROR, &mut prologue);
                }
                let body = self.loop_body(prologue, syntax);
                if start.ty == Type::NEVER {
                    return node::after(vec![start], end);
                }
                let range = ForRange {
                    counter,
                    start,
                    end,
                    inclusive: *inclusive,
                    step,
                    body,
                    parallel: None,
                };
                node::expr(ExprKind::ForRange(Box::new(range)), Type::VOID, span)
            }
            ast::ForSource::Collection(ast::Expr { kind: ast::ExprKind::InOut(place), .. }) => {
                Expr { span, ..self.for_in_place(syntax, place) }
            }
            ast::ForSource::Collection(source) => {
                let collection = self.value(source, None);
                Expr { span, ..self.for_collection(syntax, collection, source.span) }
            }
        }
    }

    pub fn loop_body(&mut self, prologue: Vec<Expr>, syntax: &'a ast::For) -> Expr {
        self.flow.enter_loop(syntax.label.as_ref());
        let body = self.block(&syntax.body);
        self.flow.leave_loop(true);
        node::after(prologue, body)
    }

    /// The local that the loop sets. Taking it apart, if the pattern does, joins `prologue`.
    pub fn loop_variable(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Type,
        prologue: &mut Vec<Expr>,
    ) -> LocalId {
        if let PatternKind::Name(name) = &pattern.kind {
            let id = self.declare(name, ty);
            return self.variables[id].local;
        }
        let local = self.temporary(ty, Mode::Immutable, pattern.span);
        self.bind_part(pattern, node::local(local, ty, pattern.span), prologue);
        local
    }

    fn bind_part(&mut self, pattern: &'a ast::Pattern, value: Expr, prologue: &mut Vec<Expr>) {
        if !matches!(pattern.kind, PatternKind::Wildcard) {
            self.destructure(pattern, value, prologue);
        }
    }

    /// `(start..end)` as a value.
    pub fn range_array(&mut self, ends: [&'a ast::Expr; 2], inclusive: bool, span: Span) -> Expr {
        let (start, end) = self.range_bounds(ends[0], ends[1]);
        if matches!(start.ty, Type::NEVER | Type::ERROR) {
            return node::after(vec![end], start);
        }
        let known = if inclusive { Known::RangeThrough } else { Known::RangeUntil };
        let (function, array) = self.library_instance(known, &[start.ty, start.ty], span);
        node::call(function, vec![Argument::Value(start), Argument::Value(end)], array, span)
    }

    /// Both ends of a range, with one type. A literal takes the type of the other end if it can.
    fn range_bounds(&mut self, first: &'a ast::Expr, second: &'a ast::Expr) -> (Expr, Expr) {
        let mut start = self.value(first, None);
        let mut end = self.value(second, Some(start.ty).filter(|ty| ty.is_integer()));
        let is_literal = super::operation::integer_literal(first).is_some();
        if is_literal && end.ty.is_integer() && self.fits(&start, end.ty) {
            start = self.convert(start, end.ty, first.span);
        }
        let ty = match (start.ty, end.ty) {
            (Type::ERROR, _) | (_, Type::ERROR) => Type::ERROR,
            (Type::NEVER, _) => Type::NEVER,
            (ty, Type::NEVER) if ty.is_integer() => ty,
            (Type::CHAR, Type::CHAR | Type::NEVER) => Type::CHAR,
            (start, end) if start.is_integer() && end.is_integer() => {
                start.holding_both(end).unwrap_or(Type::INT)
            }
            (start, end) => {
                let hint = self.unwrap_hint(start).or(self.unwrap_hint(end));
                let (start, end) = (self.types.name(start), self.types.name(end));
                let error = errors::range_bounds(&start, &end, first.span.to(second.span));
                self.fail(error.maybe_hint(hint)).ty
            }
        };
        match ty {
            Type::ERROR => (start, end) = (node::invalid(first.span), node::invalid(second.span)),
            Type::NEVER => {}
            _ => (start, end) = (node::scalar_as(start, ty), node::scalar_as(end, ty)),
        }
        (start, end)
    }

    fn range_step(&mut self, syntax: &'a ast::Expr, counter: Type) -> Expr {
        let step = self.value(syntax, None);
        if step.ty.is_integer() || counter == Type::ERROR {
            return node::scalar_as(step, Type::INT);
        }
        self.convert(step, Type::INT, syntax.span)
    }

    pub fn for_collection(&mut self, syntax: &'a ast::For, collection: Expr, span: Span) -> Expr {
        match (self.types.kind(collection.ty), &syntax.second) {
            (TypeKind::Array(_), _) | (TypeKind::Map(..), Some(_)) => {}
            _ => self.variables.sealed_sources.push(span),
        }
        let element = match *self.types.kind(collection.ty) {
            TypeKind::Array(element) => element,
            TypeKind::String => return self.for_string(syntax, collection),
            TypeKind::Map(key, _) => return self.for_map(syntax, collection, key),
            TypeKind::Struct(_) | TypeKind::Enum(_)
                if self.unwrap_hint(collection.ty).is_none() =>
            {
                return self.for_next(syntax, collection, span);
            }
            TypeKind::Never | TypeKind::Error => collection.ty,
            _ => {
                let is_count = collection.ty.is_integer();
                let error = errors::not_iterable(&self.types.name(collection.ty), is_count, span);
                self.fail(error.maybe_hint(self.unwrap_hint(collection.ty))).ty
            }
        };
        let mut prologue = Vec::new();
        let position = if element == Type::ERROR { element } else { Type::INT };
        let (index, element) = self.index_and_element(syntax, (position, element), &mut prologue);
        let body = self.loop_body(prologue, syntax);
        match collection.ty {
            Type::NEVER => collection,
            _ => node::for_each(index, element, collection, body),
        }
    }

    fn index_and_element(
        &mut self,
        syntax: &'a ast::For,
        (index, element): (Type, Type),
        prologue: &mut Vec<Expr>,
    ) -> (Option<LocalId>, LocalId) {
        let index =
            syntax.second.as_ref().map(|_| self.loop_variable(&syntax.first, index, prologue));
        let pattern = syntax.second.as_ref().unwrap_or(&syntax.first);
        (index, self.loop_variable(pattern, element, prologue))
    }

    /// Decodes one character after the other, so that any text takes linear time.
    fn for_string(&mut self, syntax: &'a ast::For, text: Expr) -> Expr {
        let span = text.span;
        let mut setup = Vec::new();
        let text = self.hold(text, &mut setup);
        let (offset, read_offset) = self.counter(&mut setup, span);
        let mut unpack = Vec::new();
        let (index, character) =
            self.index_and_element(syntax, (Type::INT, Type::CHAR), &mut unpack);
        let (decode, _) =
            self.library_instance(Known::TextDecode, &[Type::STRING, Type::INT], span);
        let arguments =
            vec![Argument::Value(text.clone()), Argument::InOut(node::whole(offset, span))];
        let mut prologue =
            vec![node::bind(character, node::call(decode, arguments, Type::CHAR, span), span)];
        self.count_passes(index, &mut setup, &mut prologue, span);
        prologue.extend(unpack);
        let body = self.loop_body(prologue, syntax);
        let size =
            node::intrinsic(Intrinsic::TextSize, vec![Argument::Value(text)], Type::INT, span);
        node::after(setup, while_node(node::compare(read_offset, Relation::Less, size), body, span))
    }

    /// A variable that `setup` starts at 0, and its value.
    fn counter(&mut self, setup: &mut Vec<Expr>, span: Span) -> (LocalId, Expr) {
        let local = self.temporary(Type::INT, Mode::Mutable, span);
        setup.push(node::bind(local, node::integer(0, Type::INT, span), span));
        (local, node::local(local, Type::INT, span))
    }

    /// Sets `index` to the number of earlier passes.
    fn count_passes(
        &mut self,
        index: Option<LocalId>,
        setup: &mut Vec<Expr>,
        prologue: &mut Vec<Expr>,
        span: Span,
    ) {
        let Some(index) = index else { return };
        let (count, read) = self.counter(setup, span);
        prologue.push(node::bind(index, read.clone(), span));
        prologue.push(node::assign(node::whole(count, span), node::plus_one(read), span));
    }

    /// Calls `next` on a copy of the value until it gives `null`.
    fn for_next(&mut self, syntax: &'a ast::For, value: Expr, span: Span) -> Expr {
        let ty = value.ty;
        let mut copy = Access { span, ..Access::of_value(value) };
        let mut setup = self.make_writable(&mut copy);
        let next = self.call_next(copy);
        let element = match next.as_ref().map(|next| next.ty) {
            Some(result @ (Type::NEVER | Type::ERROR)) => result,
            Some(result) if let Some(element) = self.types.present(result) => element,
            result => {
                let result = result.map(|result| self.types.name(result));
                self.fail(errors::no_next(&self.types.name(ty), result.as_deref(), span)).ty
            }
        };
        let (mut prologue, mut unpack) = (Vec::new(), Vec::new());
        let (index, local) = self.index_and_element(syntax, (Type::INT, element), &mut unpack);
        self.count_passes(index, &mut setup, &mut prologue, span);
        prologue.extend(unpack);
        let body = self.loop_body(prologue, syntax);
        let walk = match next.filter(|_| element != Type::ERROR) {
            Some(next) if next.ty == Type::NEVER => next,
            Some(next) => {
                let present = Pattern::Present(Box::new(Pattern::Bind(local)));
                while_node(node::matches(next, present, span), body, span)
            }
            None => body,
        };
        node::after(setup, walk)
    }

    fn for_map(&mut self, syntax: &'a ast::For, map: Expr, key: Type) -> Expr {
        let (ty, span, root) = (map.ty, map.span, map.root());
        let snapshot = self.temporary(ty, Mode::Immutable, span);
        let (key, value) = self.entry_patterns(syntax, key);
        let source = node::local(snapshot, ty, span);
        let mut walk = self.for_entries(syntax, source, key, |this, part, prologue| {
            if let Some(pattern) = value {
                this.bind_part(pattern, part, prologue);
            }
        });
        // A snapshot of the values would make each of those writes copy one.
        let ignores_values = value.is_none_or(|it| matches!(it.kind, PatternKind::Wildcard));
        let has_parts = self.types.kind(ty).parts().last().is_some_and(|it| !it.is_scalar());
        let map = match root {
            Some(root)
                if ignores_values
                    && has_parts
                    && writes_other_entry(&mut walk, root, &mut Vec::new()) =>
            {
                self.call_library(Known::MapOfKeys, vec![map], span)
            }
            _ => map,
        };
        node::after(vec![node::bind(snapshot, map, span)], walk)
    }

    /// Walks the map's `entries` from `first`, past those whose hash of 0 marks them as removed.
    pub fn for_entries(
        &mut self,
        syntax: &'a ast::For,
        map: Expr,
        key: &'a ast::Pattern,
        bind_value: impl FnOnce(&mut Self, Expr, &mut Vec<Expr>),
    ) -> Expr {
        let (span, mut prologue) = (map.span, Vec::new());
        let (start, entries) =
            (self.field_of(map.clone(), map::FIRST), self.field_of(map, map::ENTRIES));
        let counter = self.temporary(Type::INT, Mode::Immutable, span);
        let entry = self.element_of(entries.clone(), node::local(counter, Type::INT, span), false);
        self.bind_part(key, self.field_of(entry.clone(), map::ENTRY_KEY), &mut prologue);
        bind_value(self, self.field_of(entry.clone(), map::ENTRY_VALUE), &mut prologue);
        let body = self.loop_body(prologue, syntax);
        let (hash, zero) =
            (self.field_of(entry, map::ENTRY_HASH), node::integer(0, Type::UINT, span));
        let is_live = node::compare(hash, Relation::NotEqual, zero);
        let body = node::choose(is_live, body, node::nothing(span), Type::VOID, span);
        node::for_range(counter, start, node::length(entries), body)
    }

    /// `for (a, b) in map` takes each key apart. If keys are no tuples, it can only mean `for a, b`.
    pub fn entry_patterns(
        &self,
        syntax: &'a ast::For,
        key: Type,
    ) -> (&'a ast::Pattern, Option<&'a ast::Pattern>) {
        let has_tuple_keys = matches!(self.types.kind(key), TypeKind::Tuple(_) | TypeKind::Never);
        match (&syntax.first.kind, &syntax.second) {
            (PatternKind::Tuple(pair), None) if pair.len() == 2 && !has_tuple_keys => {
                (&pair[0], Some(&pair[1]))
            }
            (_, second) => (&syntax.first, second.as_ref()),
        }
    }
}
