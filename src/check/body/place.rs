//! Turns an access into something that can be written.

use super::Body;
use super::access::{Access, Root, Selection, Selector, constant_index};
use super::variables::VariableId;
use crate::check::errors::{self, ReadOnly};
use crate::diagnostic::Diagnostic;
use crate::resolve::Known;
use crate::source::Span;
use crate::tree::{Expr, LocalId, Mode, Place, Step, node};
use crate::types::{Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The old value is not looked at.
    Overwrite,
    Modify,
}

pub struct Target {
    pub place: Place,
    /// The type of `place`.
    pub ty: Type,
    /// If this is there, `place` is a string and the target is its character at this index.
    pub character: Option<Expr>,
}

/// Whether writing one of the places could change the other.
pub fn may_overlap(first: &Place, second: &Place) -> bool {
    let steps = first.steps.iter().zip(&second.steps);
    // Inserting one key may move the entries of all the others.
    let mut steps = steps.take_while(|(step, _)| !matches!(step, Step::Entry { .. }));
    first.local == second.local
        && !steps.any(|pair| match pair {
            (Step::Field(first), Step::Field(second)) => first != second,
            (Step::Element { index: first, .. }, Step::Element { index: second, .. }) => {
                constant_index(first).zip(constant_index(second)).is_some_and(|(a, b)| a != b)
            }
            _ => false,
        })
}

impl<'a> Body<'_, 'a> {
    /// `None` after an error.
    pub fn target(&mut self, access: Access<'a>, purpose: Purpose) -> Option<Target> {
        let Access { root, selections, span, .. } = access;
        let (local, ty) = match root {
            Root::Variable(id, at) => self.writable_variable(
                id,
                at,
                purpose == Purpose::Overwrite && selections.is_empty(),
            )?,
            Root::Held(local, ty) => (local, ty),
            Root::Constant(value) | Root::Temporary(value) if value.ty == Type::ERROR => {
                return None;
            }
            Root::Constant(value) => return self.refuse(errors::constant_written(value.span)),
            Root::Temporary(_) => return self.refuse(errors::not_a_place(span)),
        };
        let mut target =
            Target { place: Place { local, steps: Vec::new(), span }, ty, character: None };
        let mut selections = selections.into_iter().peekable();
        while let Some(selection) = selections.next() {
            let is_entry = matches!(self.types.kind(target.ty), TypeKind::Map(..))
                && matches!(selection.selector, Selector::Index(..));
            let is_unwrap = |next: &Selection| matches!(next.selector, Selector::Unwrap(_));
            let locate = if is_entry && selections.next_if(is_unwrap).is_some() {
                Known::MapEntryExisting
            } else if selections.peek().is_none() && purpose == Purpose::Overwrite {
                Known::MapEntryVacant
            } else {
                Known::MapEntry
            };
            self.extend_target(&mut target, selection, locate)?;
        }
        (target.ty != Type::ERROR).then_some(target)
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    fn writable_variable(
        &mut self,
        id: VariableId,
        span: Span,
        is_replaced: bool,
    ) -> Option<(LocalId, Type)> {
        if is_replaced {
            self.mention_variable(id, span);
            self.flow.assign(id);
        } else {
            self.use_variable(id, span);
        }
        let variable = &self.variables[id];
        let Some(reason) =
            self.names.binding(variable.binding).read_only(variable.captured.is_some())
        else {
            return Some((variable.local, variable.ty));
        };
        if variable.ty == Type::ERROR {
            return None;
        }
        let reason = match reason {
            ReadOnly::Bound(Some(source)) if self.variables.sealed_sources.contains(&source) => {
                ReadOnly::Bound(None)
            }
            reason => reason,
        };
        self.refuse(errors::read_only(variable.name, reason, span))
    }

    /// `locate` is the function that finds the entry, should this be a step into a map.
    fn extend_target(
        &mut self,
        target: &mut Target,
        selection: Selection,
        locate: Known,
    ) -> Option<()> {
        let Selection { selector, span, checked } = selection;
        let ty = if target.character.is_some() { Type::CHAR } else { target.ty };
        let (step, selected) = match (selector, self.types.kind(ty).clone()) {
            (_, TypeKind::Error) => return None,
            (_, TypeKind::Never) => return Some(()),
            (Selector::Field(name), TypeKind::Optional(value))
                if self.find_field(value, &name.text).is_some() =>
            {
                let error = errors::unknown_field(&self.types.name(ty), name, None);
                return self.refuse(error.hint(errors::CHANGE_IF_PRESENT));
            }
            (Selector::Field(name), _) => {
                self.field(ty, name).map(|(at, ty)| (Step::Field(at), ty))?
            }
            (Selector::Unwrap(_), TypeKind::Optional(value)) => (Step::Unwrap, value),
            (Selector::Unwrap(_), _) => return Some(()),
            (Selector::Index(index, at), TypeKind::Array(element)) => {
                let is_never = index.ty == Type::NEVER;
                let index = if is_never { index } else { self.operators().index(ty, index, at) };
                (Step::Element { index, checked }, element)
            }
            (Selector::Index(index, at), TypeKind::Tuple(_)) => {
                self.tuple_member(ty, index, at).map(|(at, ty)| (Step::Field(at), ty))?
            }
            (Selector::Index(index, at), TypeKind::String) => {
                target.character = Some(self.position(ty, index, at));
                return Some(());
            }
            (Selector::Index(index, at), TypeKind::Map(key, value)) => {
                let lacks_zero = locate == Known::MapEntry && !self.has_zero(value);
                let locate = if lacks_zero { Known::MapEntryExisting } else { locate };
                let (locate, _) = self.library_instance(locate, &[ty, key], span);
                (Step::Entry { key: self.convert(index, key, at), locate }, value)
            }
            (Selector::Index(..), TypeKind::Any) => return self.refuse(errors::any_written(span)),
            (Selector::Index(..), _) => {
                self.not_indexable(ty, span);
                return None;
            }
        };
        target.place.steps.push(step);
        target.ty = selected;
        Some(())
    }

    /// Lets a method change a computed value, as in `line.words().pop()`, by giving it a variable.
    pub fn make_writable(&mut self, access: &mut Access<'a>) -> Vec<Expr> {
        let Root::Temporary(value) = &mut access.root else { return Vec::new() };
        let (ty, span) = (value.ty, value.span);
        let local = self.temporary(ty, Mode::Mutable, span);
        let setup = node::bind(local, std::mem::replace(value, node::invalid(span)), span);
        access.root = Root::Held(local, ty);
        vec![setup]
    }

    /// The place of a `&` argument, and its type.
    pub fn in_out_place(&mut self, access: Access<'a>) -> Option<(Place, Type)> {
        let target = self.target(access, Purpose::Modify)?;
        match target.character {
            Some(_) => self.refuse(errors::character_in_out(target.place.span)),
            None => Some((target.place, target.ty)),
        }
    }
}
