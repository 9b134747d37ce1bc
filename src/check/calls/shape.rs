//! The intrinsics by which the library walks a user's type. `runtime/std/shape.fer` says what they mean.

use super::{Input, Site};
use crate::check::body::{Access, Body, Selection, Selector};
use crate::check::errors;
use crate::resolve::{Known, Meaning, TypeSyntax};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, ExprKind, Mode, Relation, node};
use crate::types::{Type, TypeKind};

impl<'a> Body<'_, 'a> {
    /// Every argument but a closure is a variable, so it may be evaluated any number of times.
    pub(super) fn shape_intrinsic(
        &mut self,
        path: &'a ast::Path,
        arguments: &'a [ast::Expr],
        site: Site,
    ) -> Option<Expr> {
        let Meaning::Intrinsic = self.names.meaning(path) else { return None };
        let span = site.span;
        Some(match (site.name, arguments) {
            ("shape", [slot]) => self.for_slot(slot, |this, ty| this.shape(ty, span)),
            ("empty_slot", []) => self.empty_slot(site.hint.unwrap_or(Type::ERROR), span),
            ("struct_shape", [slot]) => self.for_slot(slot, |this, ty| match this.types.kind(ty) {
                TypeKind::Struct(_) => this.shape(ty, span),
                _ => this.fail(errors::needs_struct(&this.types.name(ty), span)),
            }),
            ("slots", [slot]) => self.for_slot(slot, |this, ty| this.slots(ty, span)),
            ("from_slots", [slot, slots]) => {
                let slots = self.value(slots, None);
                self.for_slot(slot, |this, ty| this.assemble(ty, &slots))
            }
            ("each_field", [state, subject, visit]) => self.each_field(state, subject, visit, span),
            _ => return None,
        })
    }

    /// Runs `work` on the `T` of a `T?`.
    fn for_slot(
        &mut self,
        slot: &'a ast::Expr,
        work: impl FnOnce(&mut Self, Type) -> Expr,
    ) -> Expr {
        let ty = self.value(slot, None).ty;
        match self.types.present(ty) {
            Some(inner) if !self.types.has_error(inner) => work(self, inner),
            _ => node::invalid(slot.span),
        }
    }

    fn empty_slot(&mut self, slot: Type, span: Span) -> Expr {
        match self.types.is_partial(slot) {
            true => self.fail(errors::type_to_read_is_unknown(span)),
            false => node::zero(slot, span),
        }
    }

    fn shape(&mut self, ty: Type, span: Span) -> Expr {
        let name = node::string(self.types.name(ty), span);
        let fields = self.types.fields(ty).iter().map(|field| &field.name);
        let names = fields.chain(self.types.variants(ty).iter().map(|variant| &variant.name));
        let names: Vec<_> = names.map(|name| node::string(name, span)).collect();
        let count = node::integer(names.len() as u64, Type::INT, span);
        let names = node::expr(ExprKind::Array(names), self.types.array(Type::STRING), span);
        let (function, arguments) = match self.types.kind(ty) {
            TypeKind::Null | TypeKind::Void | TypeKind::Never | TypeKind::Optional(Type::NEVER) => {
                (Known::NullShape, vec![])
            }
            TypeKind::Number(_) if ty.is_integer() => (Known::IntegerShape, vec![name]),
            TypeKind::Number(_) => (Known::FloatShape, vec![name]),
            TypeKind::Tuple(_) => (Known::TupleShape, vec![count]),
            TypeKind::Struct(_) if !self.is_opaque(ty) => (Known::StructShape, vec![names]),
            TypeKind::Enum(_) => (Known::EnumShape, vec![names]),
            _ => return self.fail(errors::not_plain_data(&self.types.name(ty), span)),
        };
        self.call_library(function, arguments, span)
    }

    /// The library relies on what its private fields hold, so no text may set them.
    fn is_opaque(&self, ty: Type) -> bool {
        let Some(TypeSyntax::Struct(syntax)) = self.type_syntax(ty) else { return false };
        self.items.is_library(syntax.name.span) && syntax.fields.iter().any(|it| it.is_private)
    }

    fn slots(&mut self, ty: Type, span: Span) -> Expr {
        let mut slots = Vec::new();
        for index in 0..self.types.fields(ty).len() {
            let field = self.types.fields(ty)[index].ty;
            let absent = self.types.present(field).map(|_| node::zero(field, span));
            let optional = self.types.optional(field);
            let initial = self.field_default(ty, index, span).or(absent);
            let initial = initial.map(|value| node::present(value, optional));
            slots.push(initial.unwrap_or_else(|| node::zero(optional, span)));
        }
        for variant in 0..self.types.variants(ty).len() {
            let payload = self.payload(&node::zero(ty, span), variant).ty;
            slots.push(node::zero(self.types.optional(payload), span));
        }
        self.tuple_of(slots, span)
    }

    fn tuple_of(&mut self, members: Vec<Expr>, span: Span) -> Expr {
        let ty = self.types.tuple(members.iter().map(|member| member.ty).collect());
        node::record(members, ty, span)
    }

    /// The values of a variant, as one value.
    fn payload(&mut self, choice: &Expr, variant: usize) -> Expr {
        let (span, types) = (choice.span, &self.types.variants(choice.ty)[variant].payload);
        let part = |index| ExprKind::Payload { value: Box::new(choice.clone()), variant, index };
        let parts = types.iter().enumerate().map(|(index, &ty)| node::expr(part(index), ty, span));
        let mut parts: Vec<_> = parts.collect();
        match parts.len() {
            0 => self.call_library(Known::NullShape, Vec::new(), span),
            1 => parts.remove(0),
            _ => self.tuple_of(parts, span),
        }
    }

    fn fields_of(&self, record: &Expr) -> Vec<Expr> {
        let fields = self.types.fields(record.ty).iter().enumerate();
        fields.map(|(index, it)| node::field(record.clone(), index, it.ty, record.span)).collect()
    }

    /// A `ty?` from the tuple that [`Self::slots`] made.
    fn assemble(&mut self, ty: Type, slots: &Expr) -> Expr {
        let (span, optional) = (slots.span, self.types.optional(ty));
        if self.types.has_error(slots.ty) {
            return node::invalid(span);
        }
        let filled = self.fields_of(slots).into_iter().map(|slot| {
            let inner = self.types.present(slot.ty).expect("a slot is optional");
            let test = node::expr(ExprKind::IsPresent(Box::new(slot.clone())), Type::BOOL, span);
            let unwrap = ExprKind::Unwrap { optional: Box::new(slot), checked: false };
            (test, node::expr(unwrap, inner, span))
        });
        let null = node::zero(optional, span);
        if let TypeKind::Enum(_) = self.types.kind(ty) {
            let cases = filled.enumerate().map(|(variant, (test, payload))| {
                let parts = match self.types.variants(ty)[variant].payload.len() {
                    1 => vec![payload],
                    _ => self.fields_of(&payload),
                };
                let value = node::expr(ExprKind::Variant(variant, parts), ty, span);
                (test, node::present(value, optional))
            });
            return node::expr(ExprKind::If(cases.collect(), Box::new(null)), optional, span);
        }
        let (tests, fields): (Vec<_>, Vec<_>) = filled.unzip();
        let is_gap = |test| node::compare(test, Relation::Equal, node::zero(Type::BOOL, span));
        let cases = tests.into_iter().map(|test| (is_gap(test), null.clone())).collect();
        let whole = node::present(node::record(fields, ty, span), optional);
        node::expr(ExprKind::If(cases, Box::new(whole)), optional, span)
    }

    fn each_field(
        &mut self,
        state: &'a ast::Expr,
        subject: &'a ast::Expr,
        visit: &'a ast::Expr,
        span: Span,
    ) -> Expr {
        let subject = self.check_input(Input::Syntax(subject), None);
        let closure = self.value(visit, None);
        if self.types.has_error(subject.ty()) || !self.is_callable(closure.ty) {
            return node::invalid(span);
        }
        let local = self.temporary(closure.ty, Mode::Immutable, span);
        let visitor = node::local(local, closure.ty, span);
        let call = |this: &mut Self, index: usize, part: Input<'a>| {
            let index = Input::Value(node::integer(index as u64, Type::INT, span), span);
            let inputs = vec![Input::Syntax(state), index, part];
            this.call_closure(visitor.clone(), inputs, Some(Type::VOID), span)
        };
        let mut steps = vec![node::bind(local, closure, span)];
        for index in 0..self.types.fields(subject.ty()).len() {
            let field = self.field_input(&subject, index);
            steps.push(call(self, index, field));
        }
        if let Input::Value(choice, _) = &subject {
            for variant in 0..self.types.variants(choice.ty).len() {
                // No value is an `Err` of the type that a bare `Ok(1)` has.
                if !self.types.variants(choice.ty)[variant].payload.contains(&Type::NEVER) {
                    let payload = Input::Value(self.payload(choice, variant), span);
                    let then = call(self, variant, payload);
                    let test = is_variant(choice, variant);
                    steps.push(node::choose(test, then, node::nothing(span), Type::VOID, span));
                }
            }
        }
        node::block(steps, Type::VOID, span)
    }

    /// A field of a value, or of a tuple that was passed with `&`.
    fn field_input(&self, record: &Input<'a>, index: usize) -> Input<'a> {
        let ty = self.types.fields(record.ty())[index].ty;
        match record {
            Input::Place(access) => {
                let (span, mut selections) = (access.span, access.selections.clone());
                let selector = Selector::Index(node::integer(index as u64, Type::INT, span), span);
                selections.push(Selection { selector, span, checked: true });
                Input::Place(Access { selections, ty, ..access.clone() })
            }
            Input::Value(value, span) => {
                Input::Value(node::field(value.clone(), index, ty, *span), *span)
            }
            Input::Syntax(_) => unreachable!("it has been checked"),
        }
    }
}

fn is_variant(choice: &Expr, variant: usize) -> Expr {
    let actual =
        node::expr(ExprKind::VariantIndex(Box::new(choice.clone())), Type::INT, choice.span);
    node::compare(actual, Relation::Equal, node::integer(variant as u64, Type::INT, choice.span))
}
