//! Chooses the types that a program works with.

use super::Generator;
use crate::differential::types::{Declaration, SIMPLE_TYPES, Type};

impl Generator {
    /// Starts from an array, and builds each further type mostly from the earlier ones.
    pub(super) fn choose_types(&mut self) {
        let element = self.random.weighted(&[
            (12, Type::Int),
            (2, Type::Float),
            (2, Type::Text),
            (2, Type::Byte),
            (1, Type::Uint),
            (2, Type::Single),
            (1, Type::Sized(32, true)),
            (1, Type::Sized(16, false)),
        ]);
        self.palette.push(element.array());
        for _ in 0..self.random.between(1, 3) {
            if let Some(ty) = self.compound_type().filter(|ty| !self.palette.contains(ty)) {
                self.palette.push(ty);
            }
        }
    }

    pub(super) fn some_type(&self) -> Type {
        if self.random.chance(65) { self.random.pick(&self.palette) } else { self.simple_type() }
    }

    pub(super) fn simple_type(&self) -> Type {
        match self.random.below(10) {
            0..5 => Type::Int,
            5..7 => Type::Text,
            _ => self.random.pick(&SIMPLE_TYPES),
        }
    }

    /// The types in the palette and inside them.
    pub(super) fn known_types(&self) -> Vec<Type> {
        let mut known = Vec::new();
        for ty in self.palette.iter().flat_map(|ty| self.program.declarations.closure(ty)) {
            if !known.contains(&ty) {
                known.push(ty);
            }
        }
        known
    }

    fn compound_type(&mut self) -> Option<Type> {
        let (part, other) = (self.some_type(), self.some_type());
        let is_data = self.program.declarations.is_printable(&part);
        Some(match self.random.below(28) {
            0..6 => part.array(),
            6..8 => Type::Tuple(vec![part, other]),
            8..11 | 25.. => self.name_type(Declaration::Struct(vec![part, other, Type::Int])),
            11..13 | 24 => self.recursive_struct(part),
            13..15 | 23 => self.enumeration(part, other),
            15..17 => Type::Map(Box::new(self.key_type()), part.optional().map(|_| part.into())?),
            17 => part.optional()?,
            18 if is_data => Type::Result(Box::new(part)),
            19 | 20 => Type::Any,
            21 if is_data => Type::Function(vec![part], Box::new(self.simple_type())),
            22 if is_data => Type::Function(vec![Type::Int], Box::new(part)),
            _ => return None,
        })
    }

    fn key_type(&self) -> Type {
        let pair = Type::Tuple(vec![Type::Bool, Type::Text]);
        self.random.weighted(&[(5, Type::Int), (4, Type::Text), (1, pair)])
    }

    pub(super) fn next_named_type(&self) -> Type {
        Type::Named(self.program.declarations.0.len())
    }

    pub(super) fn name_type(&mut self, declaration: Declaration) -> Type {
        let ty = self.next_named_type();
        self.program.declarations.0.push(declaration);
        ty
    }

    fn recursive_struct(&mut self, part: Type) -> Type {
        let itself = self.next_named_type();
        let link = Type::Optional(Box::new(itself.clone()));
        let fields = match self.random.below(4) {
            0 => vec![part, itself.array()],
            1 => vec![link.clone(), part, link],
            _ => vec![part, link],
        };
        self.name_type(Declaration::Struct(fields))
    }

    /// Only the last variant may be recursive.
    fn enumeration(&mut self, part: Type, other: Type) -> Type {
        let itself = self.next_named_type();
        let last = match self.random.below(3) {
            0 => vec![itself.clone(), other, itself],
            1 => vec![other, itself],
            _ => vec![Type::Int, other],
        };
        self.name_type(Declaration::Enum(vec![("A", Vec::new()), ("B", vec![part]), ("C", last)]))
    }
}
