//! `match`, as a statement and as an expression.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Kind, Pattern, Statement};
use crate::differential::types::{Declarations, Type};

pub(super) struct Arm<T> {
    pattern: Pattern,
    guard: Expr,
    body: T,
}

impl Generator {
    pub(super) fn match_statement(&mut self) -> Option<Block> {
        self.has_room()?;
        let types = self.program.declarations.clone();
        let place = self.place(&|ty| has_cases(ty, &types)).filter(|_| self.random.chance(70));
        let subject = place.clone().unwrap_or_else(|| self.subject(1));
        let outer = self.scope.variables.len();
        let arms = self.arms(&subject.ty, |generator| match &place {
            Some(place) if generator.random.chance(70) => generator.rebuild(place, outer),
            _ => generator.branch(),
        });
        Some(vec![statement_of(subject, arms)])
    }

    /// Replaces the subject with something made of its parts: the variables from `outer` on.
    fn rebuild(&mut self, subject: &Expr, outer: usize) -> Block {
        let value = self.scoped(|generator| {
            generator.scope.variables.drain(..outer);
            let depth = generator.random.pick(&[0, 0, 1]);
            generator.expression(&subject.ty, depth)
        });
        let mut block = vec![subject.clone().assign(value).statement()];
        if self.random.chance(30) {
            block.extend(self.print());
        }
        block
    }

    pub(super) fn match_expression(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let subject = self.subject(depth);
        let arms = self.arms(&subject.ty, |generator| generator.expression(ty, depth));
        let (mut patterns, mut operands) = (Vec::new(), vec![subject]);
        for arm in arms {
            patterns.push(arm.pattern);
            operands.extend([arm.guard, arm.body]);
        }
        Some(Kind::Match(patterns).of(ty, operands))
    }

    fn subject(&mut self, depth: usize) -> Expr {
        let known = self.known_types().into_iter();
        let shaped =
            self.random.choose(known.filter(|ty| has_cases(ty, &self.program.declarations)));
        let ty = match (shaped, self.random.below(8)) {
            (Some(ty), 0..6) => ty,
            (_, 0..3) => self.some_type().optional().unwrap_or(Type::Text),
            (_, 3..7) => Type::Tuple(vec![Type::Int, self.palette[0].clone()]),
            _ => Type::Int,
        };
        self.expression(&ty, depth)
    }

    /// Some guarded arms, then unguarded ones that cover every case.
    pub(super) fn arms<T>(&mut self, ty: &Type, body: impl Fn(&mut Generator) -> T) -> Vec<Arm<T>> {
        let cases = self.case_count(ty);
        let guarded = self.random.between(i64::from(cases == 1), 1) as usize;
        let arm = |position: usize| {
            self.scoped(|generator| {
                let (pattern, guard) = match position.checked_sub(guarded) {
                    Some(case) => (generator.case(ty, case, Generator::binding), Expr::always()),
                    None => (generator.pattern(ty), generator.condition(1)),
                };
                Arm { pattern, guard, body: body(generator) }
            })
        };
        (0..guarded + cases).map(arm).collect()
    }

    fn case_count(&self, ty: &Type) -> usize {
        match self.program.declarations.variants(ty) {
            Some(variants) => variants.len(),
            None if matches!(ty, Type::Optional(_)) => 2,
            None => 1,
        }
    }

    /// The pattern for one of the type's cases, with patterns from `part` inside it.
    fn case(&mut self, ty: &Type, case: usize, part: fn(&mut Self, &Type) -> Pattern) -> Pattern {
        match (ty, self.program.declarations.variants(ty)) {
            (_, Some(variants)) => {
                let (name, payload) = &variants[case];
                Pattern::Variant(
                    ty.clone(),
                    name,
                    payload.iter().map(|ty| part(self, ty)).collect(),
                )
            }
            (Type::Optional(inner), _) if case == 0 => {
                Pattern::Present(self.declare(inner, false).name)
            }
            (Type::Optional(_), _) => Pattern::Null,
            (Type::Tuple(members), _) => {
                Pattern::Tuple(members.iter().map(|ty| part(self, ty)).collect())
            }
            _ => self.binding(ty),
        }
    }

    fn binding(&mut self, ty: &Type) -> Pattern {
        if self.random.chance(20) {
            Pattern::Wildcard
        } else {
            Pattern::Bind(self.declare(ty, false).name)
        }
    }

    /// A pattern that may fail.
    fn pattern(&mut self, ty: &Type) -> Pattern {
        let literal = || Pattern::Literal(self.simple_literal(ty));
        match (ty, self.random.below(4)) {
            (Type::Int, 0) => Pattern::Range(self.random.between(-2, 1), self.random.between(2, 7)),
            (Type::Int, 1) => {
                Pattern::Either(Box::new(literal()), Box::new(Pattern::Range(10, 99)))
            }
            (Type::Text | Type::Bool | Type::Char, 0) => literal(),
            _ => {
                let part =
                    if self.random.chance(50) { Generator::pattern } else { Generator::binding };
                self.case(ty, self.random.below(self.case_count(ty)), part)
            }
        }
    }
}

pub(super) fn statement_of(subject: Expr, arms: Vec<Arm<Block>>) -> Statement {
    let (mut patterns, mut operands, mut blocks) = (Vec::new(), vec![subject], Vec::new());
    for arm in arms {
        patterns.push(arm.pattern);
        operands.push(arm.guard);
        blocks.push(arm.body);
    }
    Action::Match(patterns).with(operands, blocks)
}

/// Whether patterns can look inside the type.
pub(super) fn has_cases(ty: &Type, types: &Declarations) -> bool {
    matches!(ty, Type::Optional(_) | Type::Tuple(_)) || types.variants(ty).is_some()
}
