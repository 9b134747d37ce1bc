//! Compares the values that operands have at different positions of one function.

use super::effects::{Effect, Effects};
use super::outline::Outline;
use super::visit::Access;
use super::*;

/// How many definitions deep to compare or repeat.
const DEPTH: u32 = 8;

pub struct Facts<'a> {
    pub function: &'a Function,
    pub usage: Usage,
    pub outline: Outline,
}

/// Something as the statement at a position reads it.
type At<'a, T> = (&'a T, usize);

impl<'a> Facts<'a> {
    pub fn of(function: &'a Function) -> Facts<'a> {
        Facts { function, usage: Usage::of(function), outline: Outline::of(function) }
    }

    pub fn statement(&self, position: usize) -> &'a StatementKind {
        &self.function.body[position].kind
    }

    /// What a local that never changes is set to, and where.
    pub fn definition(&self, local: Local) -> Option<At<'a, Rvalue>> {
        let position = self.usage.only_let(local).filter(|_| self.usage.is_fixed(local))?;
        match self.statement(position) {
            StatementKind::Let(_, rvalue) => Some((rvalue, position)),
            _ => None,
        }
    }

    /// The place that a local which never changes is a copy of.
    pub fn original(&self, local: Local) -> Option<&'a Place> {
        match self.definition(local)? {
            (Rvalue::Use(source), _) => source.place(),
            _ => None,
        }
    }

    /// Whether nothing between the two positions changes what `access` sees of the place.
    pub fn is_unchanged(&self, place: &Place, access: Access, [from, to]: [usize; 2]) -> bool {
        let end = self.outline.horizon(from, to);
        self.usage.writes_between(place.local, from, end).iter().all(|&position| {
            let statement = self.statement(position);
            statement.defined() != Some(place.local)
                && !statement.any_place(|written, write| match access {
                    Access::Inspect => write.changes_value() && written.may_contain(place),
                    _ => write.changes_value() && written.may_overlap(place),
                })
        })
    }

    /// Whether two operands surely have one value. The first position dominates the second.
    pub fn are_equal(&self, effects: &Effects, a: At<Operand>, b: At<Operand>) -> bool {
        Comparison { facts: self, effects, depth: DEPTH }.operands(a, b)
    }

    /// The steps that give, just after `early`, the value that a scalar has at a later position.
    /// They are the positions of `Let`s that cannot fault, each after those that it needs.
    pub fn steps_to_foresee(&self, early: usize, value: At<Operand>) -> Option<Vec<usize>> {
        let mut steps = Vec::new();
        let known = value.0.place().is_none_or(|place| {
            self.can_foresee(early, (place, value.1), Access::Read, &mut steps)
        });
        steps.sort_unstable();
        known.then_some(steps)
    }

    fn can_foresee(
        &self,
        early: usize,
        (place, at): At<Place>,
        access: Access,
        steps: &mut Vec<usize>,
    ) -> bool {
        use super::Query::{IsPresent, Length};
        use Rvalue::{Binary, Convert, Query, Unary, Use};
        let Some((rvalue, step)) = self.definition(place.local).filter(|found| found.1 > early)
        else {
            let is_field = |step: &Projection| matches!(step, Projection::Field { .. });
            return place.path.iter().all(is_field)
                && self.is_unchanged(place, access, [early, at]);
        };
        if steps.contains(&step) {
            return true;
        }
        steps.push(step);
        matches!(
            rvalue,
            Use(_) | Unary(..) | Binary(..) | Convert(_) | Query(Length | IsPresent, _)
        ) && self.function.variable(place.local).ty.is_scalar()
            && !rvalue.may_fault()
            && steps.len() <= DEPTH as usize
            && !self
                .statement(step)
                .any_place(|part, access| !self.can_foresee(early, (part, step), access, steps))
    }
}

#[derive(Clone, Copy)]
struct Comparison<'c, 'a> {
    facts: &'c Facts<'a>,
    effects: &'c Effects,
    depth: u32,
}

impl Comparison<'_, '_> {
    fn operands(self, a: At<Operand>, b: At<Operand>) -> bool {
        let Some(depth) = self.depth.checked_sub(1) else { return false };
        let (this, facts) = (Comparison { depth, ..self }, self.facts);
        let definition = |value: &Operand| facts.definition(value.as_local()?);
        let ty = |value: &Operand| value.as_local().map(|local| facts.function.variable(local).ty);
        match (definition(a.0), definition(b.0)) {
            (Some(x), Some(y)) if x.1 == y.1 => true,
            (Some((Rvalue::Use(source), at)), _) => this.operands((source, at), b),
            (_, Some((Rvalue::Use(source), at))) => this.operands(a, (source, at)),
            (Some(x), Some(y)) => ty(a.0) == ty(b.0) && this.rvalues(x, y),
            _ => match (a.0, b.0) {
                (Operand::Constant(x), Operand::Constant(y)) => are_equal_literals(x, y),
                (Operand::Copy(x), Operand::Copy(y)) => {
                    this.places((x, a.1), (y, b.1), Access::Read) || this.texts((x, a.1), (y, b.1))
                }
                _ => false,
            },
        }
    }

    fn places(self, (a, a_at): At<Place>, (b, b_at): At<Place>, access: Access) -> bool {
        let steps_agree = a.path.iter().zip(&b.path).all(|steps| match steps {
            (&Projection::Element(i), &Projection::Element(j)) => {
                self.operands((&i.into(), a_at), (&j.into(), b_at))
            }
            (x, y) => x == y,
        });
        (a.local, a.path.len()) == (b.local, b.path.len())
            && steps_agree
            && self.facts.is_unchanged(a, access, [a_at.min(b_at), a_at.max(b_at)])
    }

    /// Two f-strings: each is a temporary that starts empty, and that calls then append to.
    fn texts(self, a: At<Place>, b: At<Place>) -> bool {
        let facts = self.facts;
        let steps = |(text, at): At<Place>| {
            let local = text.as_local().filter(|&it| facts.function.variable(it).name.is_none())?;
            let start = facts.usage.only_let(local)?;
            let appends = facts.usage.writes_between(local, start, usize::MAX);
            let is_done = |&append: &usize| {
                facts.outline.dominates(append, at)
                    && facts.outline.horizon(start, append) == append
            };
            appends.iter().all(is_done).then(|| (local, [&[start], appends].concat()))
        };
        let (Some((x, xs)), Some((y, ys))) = (steps(a), steps(b)) else { return false };
        let are_alike = |(&p, &q): (&usize, &usize)| match (facts.statement(p), facts.statement(q))
        {
            (StatementKind::Let(_, f), StatementKind::Let(_, g)) => {
                self.appends([x, y], (f, p), (g, q))
            }
            _ => false,
        };
        xs.len() == ys.len() && xs.iter().zip(&ys).all(are_alike)
    }

    fn appends(self, texts: [Local; 2], (a, a_at): At<Rvalue>, (b, b_at): At<Rvalue>) -> bool {
        let same = |x: &Operand, y: &Operand| self.operands((x, a_at), (y, b_at));
        let same_argument = |pair: (&Argument, &Argument)| match pair {
            (Argument::InOut(x), Argument::InOut(y)) => [x, y] == texts.map(Place::from).each_ref(),
            (Argument::Owned(x), Argument::Owned(y)) => same(x, y),
            (Argument::Borrowed(x), Argument::Borrowed(y)) => same(x, y),
            _ => false,
        };
        let same_callee = |f: &Callee, g: &Callee| match (f, g) {
            (Callee::Function(f), Callee::Function(g)) => f == g,
            (Callee::Intrinsic(f), Callee::Intrinsic(g)) => f == g,
            (Callee::Runtime(f), Callee::Runtime(g)) => f == g,
            _ => false,
        };
        match (a, b) {
            (Rvalue::Use(x), Rvalue::Use(y)) => same(x, y),
            (Rvalue::Call(f, xs), Rvalue::Call(g, ys)) => {
                same_callee(f, g)
                    && self.effects.of_rvalue(a) < Effect::Action
                    && xs.iter().zip(ys).all(same_argument)
            }
            _ => false,
        }
    }

    fn rvalues(self, (a, a_at): At<Rvalue>, (b, b_at): At<Rvalue>) -> bool {
        use Rvalue::*;
        let same = |x: &Operand, y: &Operand| self.operands((x, a_at), (y, b_at));
        let same_argument = |pair: (&Argument, &Argument)| match pair {
            (Argument::Owned(x), Argument::Owned(y)) => same(x, y),
            _ => false,
        };
        match (a, b) {
            (Unary(p, x, _), Unary(q, y, _)) => p == q && same(x, y),
            (Binary(p, x, u, _), Binary(q, y, v, _)) => p == q && same(x, y) && same(u, v),
            (Convert(x), Convert(y)) => same(x, y),
            (Query(p, x), Query(q, y)) => {
                p == q && self.places((x, a_at), (y, b_at), Access::Inspect)
            }
            (Aggregate(p, xs), Aggregate(q, ys)) => {
                (p, xs.len()) == (q, ys.len()) && xs.iter().zip(ys).all(|(x, y)| same(x, y))
            }
            (Call(Callee::Function(f), xs), Call(Callee::Function(g), ys)) => {
                f == g
                    && self.effects.of_rvalue(a) < Effect::Action
                    && xs.iter().zip(ys).all(same_argument)
            }
            _ => false,
        }
    }
}

fn are_equal_literals(a: &Constant, b: &Constant) -> bool {
    match (a, b) {
        (Constant::Integer(x, s), Constant::Integer(y, t)) => (x, s) == (y, t),
        (Constant::Text(x), Constant::Text(y)) => x == y,
        (Constant::Aggregate(s, p, xs), Constant::Aggregate(t, q, ys)) => {
            (s, p, xs.len()) == (t, q, ys.len())
                && xs.iter().zip(ys.iter()).all(|(x, y)| are_equal_literals(x, y))
        }
        _ => false,
    }
}
