//! Values built from their parts.

use super::Generator;
use crate::differential::ast::{Expr, Kind};
use crate::differential::types::Type;

pub(super) const TEXTS: [&str; 7] =
    ["", "a", "bc", "word", "été", "日本語x", "a text that is longer than any inline buffer"];
const FLOATS: [f64; 8] = [0.0, 0.1, 0.5, 1.0, 2.0, -1.5, 3.25, 100.0];
const EDGE_FLOATS: [f64; 7] = [-0.0, 1e-7, 1e21, 1e300, 9.3e18, f64::NAN, f64::NEG_INFINITY];
const EDGE_SINGLES: [f64; 6] = [-0.0, 1e-45, 16777216.0, 1e21, 3e38, f64::NAN];
const EDGE_INTS: [i64; 9] = [i64::MIN, i64::MAX, i64::MAX - 1, 1 << 32, 1 << 31, 256, 64, 63, -1];
const EDGE_UINTS: [u64; 5] = [u64::MAX, 1 << 63, 1 << 32, 255, 64];

/// How many levels of a recursive type a literal has at most.
const RECURSION: usize = 4;

/// Makes a part of a value, given its type and the levels of recursion left.
type Part<'a> = &'a dyn Fn(&mut Generator, &Type, usize) -> Expr;

impl Generator {
    /// A value that reads no variable, unless it holds a closure.
    pub(super) fn literal(&mut self, ty: &Type) -> Expr {
        self.nested_literal(ty, RECURSION)
    }

    fn nested_literal(&mut self, ty: &Type, levels: usize) -> Expr {
        self.assemble(ty, levels, &Generator::nested_literal)
    }

    /// A value whose parts may be any expressions.
    pub(super) fn construct(&mut self, ty: &Type, depth: usize) -> Expr {
        self.assemble(ty, 2, &|generator, part, levels| {
            if generator.random.chance(if part.is_scalar() { 35 } else { 75 }) {
                generator.expression(part, depth)
            } else {
                generator.nested_literal(part, levels)
            }
        })
    }

    fn assemble(&mut self, ty: &Type, levels: usize, part: Part) -> Expr {
        let is_recursive = self.program.declarations.is_recursive(ty);
        let ends = is_recursive && levels == 0;
        let levels = levels.saturating_sub(usize::from(is_recursive));
        let (kind, parts) = match ty {
            _ if ty.is_simple() => return self.simple_literal(ty),
            Type::Function(..) => return self.function_value(ty),
            Type::Any => (Kind::Widen, vec![self.boxable_type()]),
            Type::Optional(_) if ends || self.random.chance(15) => (Kind::Null, Vec::new()),
            Type::Optional(inner) => (Kind::Widen, vec![(**inner).clone()]),
            Type::Array(_) if ends || self.random.chance(3) => (Kind::Build, Vec::new()),
            Type::Array(element) => {
                let length = self.length_for(element) as usize;
                (Kind::Build, vec![(**element).clone(); length])
            }
            Type::Map(key, value) => return self.map_literal(ty, key, |g| part(g, value, levels)),
            _ => match self.program.declarations.variants(ty) {
                Some(variants) => {
                    // The recursive variant is the last, and the likeliest.
                    let first = if is_recursive && !ends && self.random.chance(50) { 2 } else { 0 };
                    let (name, payload) =
                        self.random.pick(&variants[first..variants.len() - usize::from(ends)]);
                    (Kind::Variant(name), payload)
                }
                None => (Kind::Build, self.program.declarations.members(ty).expect("a record")),
            },
        };
        kind.of(ty, parts.iter().map(|ty| part(self, ty, levels)).collect())
    }

    /// The keys are distinct, since a repeated one may be an error.
    fn map_literal(&mut self, ty: &Type, key: &Type, value: impl Fn(&mut Self) -> Expr) -> Expr {
        let count = self.random.pick(&[0, 2, 2, 3]);
        let entries = (0..count).flat_map(|number| [numbered_key(key, number), value(self)]);
        Kind::Build.of(ty, entries.collect())
    }

    pub(super) fn length_for(&self, element: &Type) -> i64 {
        if element.is_scalar() { self.length } else { self.random.pick(&[2, 2, 3]) }
    }

    /// A type for an `any` to hold. An optional would lose its type there.
    pub(super) fn boxable_type(&self) -> Type {
        let ty = if self.random.chance(60) { self.simple_type() } else { self.some_type() };
        let fits = self.program.declarations.is_equatable(&ty) && ty.optional().is_some();
        if fits { ty } else { Type::Int }
    }

    pub(super) fn simple_literal(&self, ty: &Type) -> Expr {
        let random = &self.random;
        let is_edge = random.chance(8);
        let kind = match ty {
            Type::Text => Kind::Text(random.pick(&TEXTS)),
            Type::Single if is_edge => Kind::Float(random.pick(&EDGE_SINGLES)),
            Type::Float if is_edge => Kind::Float(random.pick(&EDGE_FLOATS)),
            Type::Float | Type::Single => Kind::Float(random.pick(&FLOATS)),
            _ => Kind::Integer(match ty {
                Type::Bool => random.between(0, 1).into(),
                Type::Char => u32::from(random.pick(&['a', 'b', 'Z', '0', 'é', '語'])).into(),
                Type::Int if is_edge => random.pick(&EDGE_INTS).into(),
                Type::Int => random.between(-2, 9).into(),
                Type::Uint if is_edge => random.pick(&EDGE_UINTS).into(),
                Type::Byte if random.chance(30) => random.pick(&[127, 128, 200, 255]),
                Type::Sized(..) if random.chance(30) => {
                    let (least, most) = ty.limits().expect("an integer type");
                    random.pick(&[least, least + 1, most / 2 + 1, most])
                }
                _ => random.between(0, 9).into(),
            }),
        };
        kind.leaf(ty)
    }
}

/// One of a few keys, which therefore recur.
pub(super) fn numbered_key(ty: &Type, number: usize) -> Expr {
    match ty {
        Type::Text => Kind::Text(TEXTS[number + 1]).leaf(ty),
        Type::Bool => Kind::Integer(number as i128 % 2).leaf(ty),
        Type::Tuple(members) => {
            Kind::Build.of(ty, members.iter().map(|member| numbered_key(member, number)).collect())
        }
        _ => Expr::int(number as i64),
    }
}
