//! What a pattern or loop takes apart.

use crate::check::body::Body;
use crate::check::body::access::{Access, Selector, constant_index};
use crate::resolve::Known;
use crate::syntax::ast;
use crate::tree::{Argument, Expr, ExprKind, FunctionId, Place, Relation, Step, node};
use crate::types::{Type, map};

pub struct Subject {
    /// What the patterns test. Evaluating it fixes the indices of `path`.
    pub value: Expr,
    /// If it was written with `&`: reads the place, without checks. Where `value` is an optional
    /// around the place, as for a map's entry, this is valid only while that is present.
    pub path: Option<Expr>,
}

/// A place whose indices are held in locals.
pub(super) struct Fixed {
    /// Evaluates the indices and keys, and faults if the place is not there.
    pub setup: Vec<Expr>,
    pub path: Expr,
    /// Whether the place is there, if it is behind `?.`, or in a map and not made when missing.
    pub found: Option<Expr>,
}

impl<'a> Body<'_, 'a> {
    pub fn subject(&mut self, syntax: &'a ast::Expr) -> Subject {
        let ast::ExprKind::InOut(place) = &syntax.kind else {
            return Subject { value: self.value(syntax, None), path: None };
        };
        let access = self.access(place);
        self.subject_in_place(access, [])
    }

    /// The place `access`, or the one that `?.` and each of the `fields` lead to from there.
    pub fn subject_in_place(
        &mut self,
        access: Access<'a>,
        fields: impl IntoIterator<Item = &'a ast::Name>,
    ) -> Subject {
        let (span, mut is_linked) = (access.span, false);
        let fixed = fields.into_iter().fold(self.fix(access), |fixed, field| {
            is_linked = true;
            self.fix_link(fixed?, field)
        });
        let Some(Fixed { setup, path, found }) = fixed else {
            return Subject { value: node::invalid(span), path: None };
        };
        let mut value = path.clone();
        if let Some(found) = found {
            if !is_linked || self.types.present(path.ty).is_none() {
                value = node::present(value, self.types.optional(path.ty));
            }
            let ty = value.ty;
            value = node::choose(found, value, node::zero(ty, span), ty, span);
        }
        Subject { value: node::after(setup, value), path: Some(path) }
    }

    /// Takes the step `?.field` from `fixed.path`.
    fn fix_link(&mut self, mut fixed: Fixed, field: &ast::Name) -> Option<Fixed> {
        if self.types.present(fixed.path.ty).is_some() {
            let span = fixed.path.span;
            let test = node::expr(ExprKind::IsPresent(fixed.path.clone().into()), Type::BOOL, span);
            let test = fixed.if_found(test, node::integer(0, Type::BOOL, span));
            fixed.found = Some(self.hold(test, &mut fixed.setup));
            fixed.path = self.value_of(fixed.path, false);
        }
        let (index, _) = self.field(fixed.path.ty, field)?;
        Some(Fixed { path: self.field_of(fixed.path, index), ..fixed })
    }

    /// `None` after an error.
    pub(super) fn fix(&mut self, access: Access<'a>) -> Option<Fixed> {
        // A place that ends at a key is optional, back to the last `*`.
        let selections = access.selections.iter().rev().filter(|_| access.is_entry);
        let optional =
            selections.take_while(|it| !matches!(it.selector, Selector::Unwrap(_))).count();
        let (mut place, _) = self.in_out_place(access)?;
        let root =
            node::local(place.local, self.draft.locals[place.local.0 as usize].ty, place.span);
        let mut fixed = Fixed { setup: Vec::new(), path: root, found: None };
        for subscript in place.subscripts() {
            *subscript = match constant_index(subscript) {
                Some(known) => node::integer(known as u64, subscript.ty, subscript.span),
                None => self.hold(subscript.clone(), &mut fixed.setup),
            };
        }
        let certain = place.steps.len().saturating_sub(optional);
        for (position, step) in place.steps.into_iter().enumerate() {
            fixed.path = match step {
                Step::Entry { key, locate } => {
                    self.fix_entry(&mut fixed, key, Some(locate).filter(|_| position < certain))
                }
                // It has no check, which a parallel loop would take for a read of the whole field.
                Step::Field(index) => self.field_of(fixed.path.clone(), index),
                step => self.fix_step(&mut fixed, step),
            };
        }
        Some(fixed)
    }

    /// Takes a step from `fixed.path`, whose check joins the setup.
    fn fix_step(&mut self, fixed: &mut Fixed, step: Step) -> Expr {
        let (base, span) = (fixed.path.clone(), fixed.path.span);
        let select = |checked: bool| match &step {
            Step::Element { index, .. } => self.element_of(base.clone(), index.clone(), checked),
            Step::Unwrap => self.value_of(base.clone(), checked),
            _ => unreachable!("no other step has a check"),
        };
        let check = node::block(vec![select(true)], Type::VOID, span);
        fixed.setup.push(fixed.if_found(check, node::nothing(span)));
        select(false)
    }

    /// Steps into the map at `fixed.path`. Without a function to `locate` the key, it may be missing.
    fn fix_entry(&mut self, fixed: &mut Fixed, key: Expr, locate: Option<FunctionId>) -> Expr {
        let (table, span) = (fixed.path.clone(), fixed.path.span);
        let (function, argument) = match locate {
            Some(locate) => (locate, Argument::InOut(Place::read_by(&table, span))),
            None => {
                let (find, _) = self.library_instance(Known::MapFind, &[table.ty, key.ty], span);
                (find, Argument::Value(table.clone()))
            }
        };
        let search = node::call(function, vec![argument, Argument::Value(key)], Type::INT, span);
        let search = fixed.if_found(search, node::integer(u64::MAX, Type::INT, span));
        let position = self.hold(search, &mut fixed.setup);
        if locate.is_none() {
            let zero = node::integer(0, Type::INT, span);
            fixed.found = Some(node::compare(position.clone(), Relation::GreaterOrEqual, zero));
        }
        let entry = self.element_of(self.field_of(table, map::ENTRIES), position, false);
        self.field_of(entry, map::ENTRY_VALUE)
    }

    pub fn field_of(&self, record: Expr, index: usize) -> Expr {
        let (ty, span) = (self.types.fields(record.ty)[index].ty, record.span);
        node::field(record, index, ty, span)
    }

    pub fn element_of(&self, array: Expr, index: Expr, checked: bool) -> Expr {
        let (ty, span) = (self.types.element(array.ty).expect("it is an array"), array.span);
        node::expr(
            ExprKind::Element { array: array.into(), index: index.into(), checked },
            ty,
            span,
        )
    }

    pub(super) fn value_of(&self, optional: Expr, checked: bool) -> Expr {
        let (ty, span) = (self.types.present(optional.ty).expect("it is optional"), optional.span);
        node::expr(ExprKind::Unwrap { optional: optional.into(), checked }, ty, span)
    }
}

impl Fixed {
    pub fn if_found(&self, then: Expr, otherwise: Expr) -> Expr {
        let (ty, span) = (otherwise.ty, then.span);
        match &self.found {
            Some(found) => node::choose(found.clone(), then, otherwise, ty, span),
            None => then,
        }
    }
}
