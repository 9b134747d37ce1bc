//! Assignments: plain, compound, to several targets, and to a character of a string.

use super::Body;
use super::access::{Access, Root, Selector};
use super::operation::{Term, without_groups};
use super::place::{Purpose, Target};
use crate::check::errors;
use crate::operators::Side;
use crate::resolve::Known;
use crate::rules::BinaryOp;
use crate::source::Span;
use crate::syntax::ast::{self, Operator};
use crate::tree::{Argument, Expr, ExprKind, Mode, Place, Update, node};
use crate::types::{Type, TypeKind};

/// The left side of a plain assignment.
enum Destination<'a> {
    One(Access<'a>),
    Tuple(Vec<Destination<'a>>, Span),
    /// `_`
    Nowhere,
}

impl<'a> Body<'_, 'a> {
    pub fn assignment(
        &mut self,
        operator: Operator<Option<BinaryOp>>,
        target: &'a ast::Expr,
        value: &'a ast::Expr,
        is_used: bool,
    ) -> Expr {
        if let Some(op) = operator.op {
            return self.compound(Operator { op, span: operator.span }, target, value, is_used);
        }
        let span = target.span.to(value.span);
        let mut destination = self.destination(target);
        let hint = self.destination_type(&destination);
        let checked = self.value(value, Some(hint));
        self.note_stores(&mut destination, checked.ty);
        if !is_used && self.is_simple(&destination, &checked) {
            return self.simple_assignment(destination, checked, value.span, span);
        }
        let mut code = Vec::new();
        self.hold_indices_of(&mut destination, &mut code);
        let wanted = self.destination_type(&destination);
        let fits = self.fits(&checked, wanted);
        let converted = if fits { self.convert(checked, wanted, value.span) } else { checked };
        let held = self.hold(converted, &mut code);
        self.distribute(destination, held.clone(), value.span, &mut code);
        if is_used { node::after(code, held) } else { node::block(code, Type::VOID, span) }
    }

    fn destination(&mut self, target: &'a ast::Expr) -> Destination<'a> {
        match &without_groups(target).kind {
            ast::ExprKind::Tuple(members) if !members.is_empty() => {
                let members = members.iter().map(|member| self.destination(member));
                Destination::Tuple(members.collect(), target.span)
            }
            ast::ExprKind::Path(path) if path.name.text == "_" => Destination::Nowhere,

            _ => Destination::One(self.access(target)),
        }
    }

    fn destination_type(&mut self, destination: &Destination) -> Type {
        match destination {
            Destination::One(access) => access.ty,
            Destination::Nowhere => Type::NEVER,
            Destination::Tuple(members, _) => {
                let members = members.iter().map(|member| self.destination_type(member)).collect();
                self.types.tuple(members)
            }
        }
    }

    fn note_stores(&mut self, destination: &mut Destination<'a>, stored: Type) {
        match destination {
            Destination::One(access) => self.note_store(access, stored),
            Destination::Nowhere => {}
            Destination::Tuple(members, _) => {
                let parts = match self.types.kind(stored) {
                    TypeKind::Tuple(parts) if parts.len() == members.len() => parts.clone(),
                    TypeKind::Never => vec![stored; members.len()],
                    _ => vec![Type::ERROR; members.len()],
                };
                for (member, part) in members.iter_mut().zip(parts) {
                    self.note_stores(member, part);
                }
            }
        }
    }

    /// Whether each target is a place and has an expression of its own.
    fn is_simple(&self, destination: &Destination, value: &Expr) -> bool {
        let is_place =
            |it: &Destination| matches!(it, Destination::One(it) if !self.is_character(it));
        match (destination, &value.kind, self.types.kind(value.ty)) {
            (Destination::Tuple(members, _), ExprKind::Record(_), TypeKind::Tuple(parts)) => {
                members.len() == parts.len() && members.iter().all(is_place)
            }
            _ => is_place(destination),
        }
    }

    fn is_character(&self, access: &Access) -> bool {
        match (&access.root, access.selections.split_last()) {
            (Root::Variable(id, _), Some((_, rest))) if access.ty == Type::CHAR => {
                self.selected_type(self.variables[*id].ty, rest) == Type::STRING
            }
            _ => false,
        }
    }

    fn simple_assignment(
        &mut self,
        destination: Destination<'a>,
        value: Expr,
        at: Span,
        span: Span,
    ) -> Expr {
        let pairs = match (destination, value) {
            (Destination::Tuple(members, _), Expr { kind: ExprKind::Record(parts), .. }) => {
                members.into_iter().zip(parts.into_iter().map(|(_, it)| (it.span, it))).collect()
            }
            (destination, value) => vec![(destination, (at, value))],
        };
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for (destination, (at, value)) in pairs {
            let Destination::One(access) = destination else { unreachable!("it is simple") };
            if let Some(target) = self.target(access, Purpose::Overwrite) {
                values.push(self.convert(value, target.ty, at));
                places.push(target.place);
            }
        }
        node::expr(ExprKind::Assign(places, values), Type::VOID, span)
    }

    fn hold_indices_of(&mut self, destination: &mut Destination, code: &mut Vec<Expr>) {
        match destination {
            Destination::One(access) => self.hold_indices(access, code),
            Destination::Tuple(members, _) => {
                members.iter_mut().for_each(|member| self.hold_indices_of(member, code));
            }
            Destination::Nowhere => {}
        }
    }

    /// Evaluates the indices now, so that the access can be used later, or twice.
    fn hold_indices(&mut self, access: &mut Access, code: &mut Vec<Expr>) {
        for selection in &mut access.selections {
            if let Selector::Index(index, span) = &mut selection.selector
                && super::access::constant_index(index).is_none()
            {
                *index = self.hold(std::mem::replace(index, node::invalid(*span)), code);
            }
        }
    }

    /// Stores the parts of `value`, which is cheap to repeat.
    fn distribute(
        &mut self,
        destination: Destination<'a>,
        value: Expr,
        at: Span,
        code: &mut Vec<Expr>,
    ) {
        match destination {
            Destination::Nowhere => {}
            Destination::One(access) => {
                let target = self.target(access, Purpose::Overwrite);
                code.extend(target.map(|target| self.store(target, value, at)));
            }
            Destination::Tuple(members, span) => {
                let types = self.tuple_members(value.ty, members.len(), span);
                for (index, (member, ty)) in members.into_iter().zip(types).enumerate() {
                    let part = match value.ty {
                        Type::NEVER => value.clone(),
                        _ => node::field(value.clone(), index, ty, at),
                    };
                    self.distribute(member, part, at, code);
                }
            }
        }
    }

    fn store(&mut self, target: Target, value: Expr, at: Span) -> Expr {
        let span = target.place.span;
        let Some(index) = target.character else {
            return node::assign(target.place, self.convert(value, target.ty, at), span);
        };
        let character = Argument::Value(self.convert(value, Type::CHAR, at));
        let (set, position) = match index.ty {
            Type::UINT => (Known::TextSetUnsigned, Type::UINT),
            _ => (Known::TextSet, Type::INT),
        };
        let (set, _) = self.library_instance(set, &[Type::STRING, position, Type::CHAR], span);
        let arguments = vec![Argument::InOut(target.place), Argument::Value(index), character];
        node::call(set, arguments, Type::VOID, span)
    }

    fn compound(
        &mut self,
        operator: Operator<BinaryOp>,
        target: &'a ast::Expr,
        value: &'a ast::Expr,
        is_used: bool,
    ) -> Expr {
        let mut access = self.access(target);
        let operand = self.term(value, self.right_hint(operator.op, access.ty, value));
        if self.is_open(&access) {
            let stored = self.filled_beside(access.ty, operator.op, operand.ty());
            self.note_store(&mut access, stored);
        }
        match self.complete_operand(operand, access.ty) {
            Term::Value(never, _) if never.ty == Type::NEVER => {
                self.target(access, Purpose::Modify);
                never
            }
            operand => self.modify(access, is_used, |this, place, ty| {
                this.own_update(operator, (&place, ty), operand).unwrap_or_else(|operand| {
                    let operand = this.adapted(operand, operator.op, Side::Right, ty);
                    this.watching_wraps(&[None, this.narrow.wrap_of(&operand)], |this| {
                        this.operators().update(operator, place, ty, operand.into_operand())
                    })
                })
            }),
        }
    }

    /// `target++` or `target--`
    pub fn step(&mut self, target: &'a ast::Expr, step: Operator<ast::Step>) -> Expr {
        let mut access = self.access(target);
        if access.ty == Type::NEVER {
            self.note_store(&mut access, Type::INT);
        }
        self.modify(access, false, |this, place, ty| this.operators().step(step, place, ty))
    }

    /// Changes a target by the update that `build` makes for its place and type.
    fn modify(
        &mut self,
        mut access: Access<'a>,
        is_used: bool,
        build: impl FnOnce(&mut Self, Place, Type) -> Option<Update>,
    ) -> Expr {
        let span = access.span;
        let mut code = Vec::new();
        let reads_back = is_used || self.is_character(&access);
        if reads_back {
            self.hold_indices(&mut access, &mut code);
        }
        let again = reads_back.then(|| access.clone());
        let Some(target) = self.target(access, Purpose::Modify) else { return node::invalid(span) };
        if target.ty == Type::NEVER {
            return self.fail(errors::unknown_target(span));
        }
        let (place, ty) = match target.character {
            Some(_) => {
                (node::whole(self.temporary(Type::CHAR, Mode::Mutable, span), span), Type::CHAR)
            }
            None => (target.place.clone(), target.ty),
        };
        let Some(mut update) = build(self, place, ty) else { return node::invalid(span) };
        let at = update.result.span;
        if let (Some(_), Some(again)) = (&target.character, &again) {
            // The character is worked on in a variable, and read only after the operand has run.
            update.operand = self.hold(update.operand, &mut code);
            let copy = update.target.local;
            code.push(node::bind(copy, self.read_stored(again.clone()), span));
            code.push(node::expr(ExprKind::Update(Box::new(update)), Type::VOID, at));
            code.push(self.store(target, node::local(copy, ty, span), span));
        } else {
            code.push(node::expr(ExprKind::Update(Box::new(update)), Type::VOID, at));
        }
        let last = match again.filter(|_| is_used) {
            Some(again) => self.read_stored(again),
            None => code.pop().expect("the update is there"),
        };
        node::after(code, last)
    }

    /// Reads a place whose map entries are expected to exist.
    fn read_stored(&mut self, access: Access<'a>) -> Expr {
        let Root::Variable(id, span) = access.root else { return node::invalid(access.span) };
        let mut value = self.read_variable(id, span);
        let mut selections = access.selections.into_iter().peekable();
        while let Some(selection) = selections.next() {
            let is_entry = matches!(self.types.kind(value.ty), TypeKind::Map(..));
            value = self.select(value, selection);
            if let Some(ty) = self.types.present(value.ty).filter(|_| is_entry) {
                selections.next_if(|next| matches!(next.selector, Selector::Unwrap(_)));
                let optional = Box::new(value);
                value = node::expr(ExprKind::Unwrap { optional, checked: true }, ty, access.span);
            }
        }
        value
    }
}
