//! Loops that follow a value and not a counter.

use super::Generator;
use super::loops::Counter;
use crate::differential::ast::{Action, Block, Kind};
use crate::differential::operators::is_sequence;
use crate::differential::types::Type;

impl Generator {
    /// A loop over a collection, whose body often changes that collection.
    pub(super) fn for_each(&mut self) -> Option<Block> {
        self.has_room()?;
        let is_collection = |ty: &Type| is_sequence(ty) || matches!(ty, Type::Map(..));
        let place = self.place(&is_collection)?;
        let walks_place = self.random.chance(70);
        let collection = if walks_place { place.clone() } else { self.expression(&place.ty, 1) };
        let (key, value) = match &place.ty {
            Type::Map(key, value) => ((**key).clone(), (**value).clone()),
            ty => (Type::Int, ty.element().cloned().unwrap_or(Type::Char)),
        };
        let is_map = !is_sequence(&place.ty);
        let types = match self.random.chance(45) {
            true => vec![key, value],
            false => vec![if is_map { key } else { value }],
        };
        let mut names = Vec::new();
        let body = self.loop_body(|generator| {
            let variables: Vec<_> = types.iter().map(|ty| generator.declare(ty, false)).collect();
            names.extend(variables.iter().map(|variable| variable.name));
            if let ([index, _], false) = (&variables[..], is_map) {
                let counter = Counter { index: index.read(), array: place.clone(), margin: 0 };
                generator.scope.counters.push(counter);
            }
            let change = generator.random.chance(50).then(|| generator.change(place));
            change.into_iter().chain(generator.branch()).collect()
        });
        Some(vec![Action::ForEach(names).with(vec![collection], vec![body])])
    }

    /// `while let`, which empties an array or follows the links of a recursive struct.
    pub(super) fn drain(&mut self) -> Option<Block> {
        self.has_room()?;
        let is_linked =
            |ty: &Type| matches!(ty, Type::Optional(inner) if matches!(**inner, Type::Named(_)));
        let mut block = Vec::new();
        let place = match self.read(&is_linked).filter(|_| self.random.chance(70)) {
            // A cursor that only ever holds parts of a parameter needs no counts.
            Some(start) => {
                let (cursor, declaration) = self.named(start, true);
                block.push(declaration);
                cursor
            }
            None => self.place(&|ty| is_linked(ty) || ty.element().is_some())?,
        };
        let (Type::Optional(item) | Type::Array(item)) = &place.ty else { return None };
        let source = match place.ty {
            Type::Array(_) => {
                Kind::Method("pop").of(&item.optional()?, vec![place.clone().reference()])
            }
            _ => place.clone(),
        };
        let mut binding = None;
        let body = self.loop_body(|generator| {
            let node = generator.declare(item, false);
            binding = Some(node.name);
            let next = generator.descend(node.read(), &|ty| *ty == place.ty && is_linked(ty));
            let advance = next.map(|next| place.clone().assign(next).statement());
            advance.into_iter().chain(generator.branch()).collect()
        });
        block.push(Action::While(binding).with(vec![source], vec![body]));
        Some(block)
    }
}
