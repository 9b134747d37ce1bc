//! Patterns whose names are aliases.

use super::{Subject, bind_alias};
use crate::check::body::Body;
use crate::check::errors;
use crate::tree::{Expr, ExprKind, Pattern, node};
use crate::types::Type;

/// Each alternative that binds names gets a copy of the code that uses them. This is the most
/// expressions in all the copies of one piece of code.
const MAX_COPIED: usize = 50_000;

/// One way in which a pattern can match. Its names have one path each.
#[derive(Clone)]
struct Way {
    /// Binds nothing.
    pattern: Pattern,
    bindings: Vec<Expr>,
}

/// The names of one pattern. There are none unless its subject has `&`.
#[derive(Default)]
pub struct Aliases {
    /// Reads the subject.
    path: Option<Expr>,
    ways: Vec<Way>,
}

fn binds(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Bind(_) => true,
        Pattern::Wildcard | Pattern::Null | Pattern::Test(..) => false,
        Pattern::Present(inner) => binds(inner),
        Pattern::Tuple(parts) | Pattern::Variant(_, parts) | Pattern::Either(parts) => {
            parts.iter().any(binds)
        }
    }
}

fn way_count(pattern: &Pattern) -> usize {
    match pattern {
        Pattern::Present(inner) => way_count(inner),
        Pattern::Either(parts) if binds(pattern) => {
            parts.iter().map(way_count).fold(0, usize::saturating_add)
        }
        Pattern::Tuple(parts) | Pattern::Variant(_, parts) => {
            parts.iter().map(way_count).fold(1, usize::saturating_mul)
        }
        _ => 1,
    }
}

/// What `pattern` asks of the value of an optional, unless it names the optional itself.
fn inside_optional(pattern: &Pattern) -> Option<Pattern> {
    match pattern {
        Pattern::Present(inner) => Some(Pattern::clone(inner)),
        Pattern::Either(parts) => {
            parts.iter().map(inside_optional).collect::<Option<_>>().map(Pattern::Either)
        }
        _ => None,
    }
}

impl Body<'_, '_> {
    /// Takes the names out of a pattern, if its subject has `&`.
    pub fn take_aliases(&mut self, pattern: &mut Pattern, subject: &Subject) -> Aliases {
        let Some(path) = &subject.path else { return Aliases::default() };
        let is_optional = subject.value.ty != path.ty;
        let inner = if is_optional { inside_optional(pattern) } else { Some(pattern.clone()) };
        let error = match inner {
            _ if !binds(pattern) => None,
            None => Some(errors::entry_is_no_place(path.span)),
            Some(inner) if way_count(&inner) > MAX_COPIED => Some(errors::too_many_ways(path.span)),
            Some(inner) => {
                let ways = self.ways(&inner, path);
                *pattern = Pattern::Either(ways.iter().map(|way| way.pattern.clone()).collect());
                if is_optional {
                    *pattern = Pattern::Present(Box::new(pattern.clone()));
                }
                return Aliases { path: Some(path.clone()), ways };
            }
        };
        self.draft.diagnostics.extend(error);
        Aliases { path: Some(path.clone()), ways: Vec::new() }
    }

    fn ways(&self, pattern: &Pattern, path: &Expr) -> Vec<Way> {
        let wrapped = |ways: Vec<(Vec<Pattern>, Vec<Expr>)>,
                       wrap: &dyn Fn(Vec<Pattern>) -> Pattern| {
            ways.into_iter()
                .map(|(parts, bindings)| Way { pattern: wrap(parts), bindings })
                .collect()
        };
        match pattern {
            Pattern::Bind(alias) => {
                vec![Way {
                    pattern: Pattern::Wildcard,
                    bindings: vec![bind_alias(*alias, path.clone())],
                }]
            }
            Pattern::Either(parts) if binds(pattern) => {
                parts.iter().flat_map(|part| self.ways(part, path)).collect()
            }
            Pattern::Present(inner) => {
                let ways = self.ways(inner, &self.value_of(path.clone(), false)).into_iter();
                ways.map(|way| Way { pattern: Pattern::Present(way.pattern.into()), ..way })
                    .collect()
            }
            Pattern::Tuple(parts) => {
                let ways = self.joint_ways(parts, |index| self.field_of(path.clone(), index));
                wrapped(ways, &Pattern::Tuple)
            }
            &Pattern::Variant(variant, ref parts) => {
                let payload = |index: usize| {
                    let kind = ExprKind::Payload { value: path.clone().into(), variant, index };
                    node::expr(
                        kind,
                        self.types.variants(path.ty)[variant].payload[index],
                        path.span,
                    )
                };
                wrapped(self.joint_ways(parts, payload), &|parts| Pattern::Variant(variant, parts))
            }
            _ => vec![Way { pattern: pattern.clone(), bindings: Vec::new() }],
        }
    }

    /// Every choice of one way for each of `parts`: their patterns, and all their bindings.
    fn joint_ways(
        &self,
        parts: &[Pattern],
        path: impl Fn(usize) -> Expr,
    ) -> Vec<(Vec<Pattern>, Vec<Expr>)> {
        let mut joint = vec![(Vec::new(), Vec::new())];
        for (index, part) in parts.iter().enumerate() {
            let ways = self.ways(part, &path(index));
            let extended = joint.iter().flat_map(|(patterns, bindings): &(Vec<_>, Vec<_>)| {
                ways.iter().map(move |way| {
                    let patterns = [patterns, std::slice::from_ref(&way.pattern)].concat();
                    (patterns, [&bindings[..], &way.bindings].concat())
                })
            });
            joint = extended.collect();
        }
        joint
    }

    /// Binds the aliases around `code`, which runs once their pattern has matched.
    pub fn with_aliases(&mut self, aliases: &Aliases, mut code: Expr) -> Expr {
        let (ty, span) = (code.ty, code.span);
        match (&aliases.path, &aliases.ways[..]) {
            (None, _) | (_, []) => code,
            (_, [only]) => node::after(only.bindings.clone(), code),
            (Some(path), ways) if ways.len() * code.size() > MAX_COPIED => {
                self.fail(errors::too_many_ways(path.span))
            }
            (Some(path), ways) => {
                let arm = |way: &Way| {
                    (way.pattern.clone(), node::after(way.bindings.clone(), code.clone()))
                };
                node::matching(path.clone(), ways.iter().map(arm).collect(), ty, span)
            }
        }
    }

    /// As [`Self::with_aliases`]. A guard must leave the subject as it is, for the arms after it.
    pub fn guard_with_aliases(&mut self, aliases: &Aliases, guard: Expr) -> Expr {
        let guard = self.with_aliases(aliases, guard);
        let Some(path) = aliases.path.as_ref().filter(|_| guard.ty == Type::BOOL) else {
            return guard;
        };
        let (held, binding) = self.hold_place(path.clone(), path.span);
        let mut statements = vec![binding];
        let holds = self.hold(guard, &mut statements);
        statements.push(self.hold_place(held, path.span).1);
        node::after(statements, holds)
    }
}
